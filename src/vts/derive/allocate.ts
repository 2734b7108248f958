import { flatMapWithPauses, type Work } from '../../common/work.js';
import type { Edit } from '../../data/edit/edit.js';
import { RpcError } from '../../data/rpc-error.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { Transition } from '../../device/behaviour/behaviour.js';
import { ipv4ToNumber, numberToIpv4 } from '../addresses.js';
import { type BeforeAfter, eachChanged, merge, select, valueAt, valuesAt } from '../by-name.js';
import { VNI_RANGE } from '../paths.js';
import { MULTICAST_LEAVES, VNI_LEAVES } from '../rules/pools.js';
import { isNetworkReference } from '../sharing.js';
import { type Range, segmentPoolOf, USUAL_VNIS } from '../switches/model/pool.js';
import { serviceIdOf } from '../switches/model/services.js';
import { allocatedNumber } from '../switches/state/allocations.js';
import { allocatedIn, type Resource } from './allocated-numbers.js';

interface Numbering extends Resource {
  readonly leaf: string;
  readonly format: (value: number) => string;
}

const VNIS: Numbering = { leaves: VNI_LEAVES, leaf: 'vts-allocated-vni', toNumber: Number, format: String };
const GROUPS: Numbering = {
  leaves: MULTICAST_LEAVES,
  leaf: 'vts-allocated-multicast',
  toNumber: ipv4ToNumber,
  format: numberToIpv4,
};

const REPLICATION =
  'cisco-vts/infrastructure-policy/admin-domains/admin-domain/l2-gateway-groups/l2-gateway-group/policy-parameters/packet-replication';

/** Gives each network and router a VNI, and each network a multicast group, unless the client has set one. */
export function* allocate(site: BeforeAfter, { operFlags }: Transition): Work<Edit[]> {
  const { after } = site;
  if (!after || valueAt(after, 'vts-data-plane-protocol') !== 'vxlan-encapsulation') return [];

  const vniRanges = select(after, VNI_RANGE);
  const open = vniRanges.filter((range) => valueAt(range, 'restricted') !== 'true');
  const vnis = yield* fill(
    site,
    after,
    VNIS,
    vniRanges.length > 0 ? boundsOf(open, Number) : [USUAL_VNIS],
    (owner) => {
      const message = `this ${owner.localName} needs a VNI, and the site's pools have none left`;
      throw new RpcError('operation-failed', message, { path: owner.path, appTag: 'pool-exhausted' });
    },
    // One that came over NETCONF without a VNI keeps the VNI that its switches have.
    (owner) =>
      allocatedNumber(
        operFlags,
        valueAt(after, 'id') ?? '',
        segmentPoolOf(after),
        serviceIdOf(owner),
      )?.toString(),
  );

  const replication = valuesAt(after, REPLICATION);
  if (replication.length > 0 && !replication.some((kind) => kind.endsWith(':multicast'))) return vnis;
  // An exhausted multicast pool is not an error: the network gets no group.
  const groups = boundsOf(select(after, 'resource-pools/multicast-pool/ranges/range'), ipv4ToNumber);
  return [...vnis, ...(yield* fill(site, after, GROUPS, groups, () => []))];
}

function boundsOf(ranges: readonly Cursor[], toNumber: (text: string) => number): Range[] {
  return ranges
    .map((range): Range => [toNumber(valueAt(range, 'start') ?? ''), toNumber(valueAt(range, 'end') ?? '')])
    .sort(([a], [b]) => a - b);
}

/**
 * Allocates a value to each changed network or router that has none. One that was replaced without its value
 * gets the old one back if that is free, and any other gets the lowest free value.
 */
function* fill(
  site: BeforeAfter,
  after: Cursor,
  pool: Numbering,
  ranges: readonly Range[],
  exhausted: (owner: Cursor) => Edit[],
  besideRunning?: (owner: Cursor) => string | undefined,
): Work<Edit[]> {
  const { leaf, toNumber, format } = pool;
  const lacking: { readonly owner: Cursor; readonly former: string | undefined }[][] = [];
  for (const path of pool.leaves) {
    const owners = eachChanged(site, path.slice(0, -leaf.length - 1));
    lacking.push(
      yield* flatMapWithPauses(owners, ({ before, after: owner }) =>
        owner &&
        valueAt(owner, leaf) === undefined &&
        !(owner.localName === 'network' && isNetworkReference(owner))
          ? [{ owner, former: valueAt(before, leaf) ?? (before && besideRunning?.(owner)) }]
          : [],
      ),
    );
  }
  if (lacking.every(({ length }) => length === 0)) return [];
  const taken = allocatedIn(after, pool);
  const take = (value: number | undefined): number | undefined => {
    if (value === undefined || taken.has(value)) return undefined;
    taken.count(value, 1);
    return value;
  };
  const lowestFree = (): number | undefined =>
    ranges.flatMap(([start, end]) => [taken.firstFreeFrom(start)].filter((free) => free <= end))[0];
  const keeping = yield* flatMapWithPauses(lacking.flat(), ({ owner, former }) => [
    { owner, kept: take(former === undefined ? former : toNumber(former)) },
  ]);
  return yield* flatMapWithPauses(keeping, ({ owner, kept }) => {
    const value = kept ?? take(lowestFree());
    return value === undefined ? exhausted(owner) : merge(owner, { [leaf]: format(value) });
  });
}
