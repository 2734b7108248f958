import type { Cursor } from '../../data/cursor.js';
import type { Edit } from '../../data/edit.js';
import { RpcError } from '../../data/rpc-error.js';
import { ipv4ToNumber, numberToIpv4 } from '../addresses.js';
import { changed, merge, type Pair, select, valueAt, valuesAt } from '../by-name.js';
import { NETWORK, ROUTER, TOPOLOGY, VNI_RANGE } from '../paths.js';
import { MULTICAST_LEAVES, VNI_LEAVES } from '../rules/pools.js';

type Range = readonly [start: number, end: number];

/** What labs give their `vnipool`. It serves a site that has no pool. */
const USUAL_VNIS: Range = [4096, 65535];
const REPLICATION =
  'cisco-vts/infrastructure-policy/admin-domains/admin-domain/l2-gateway-groups/l2-gateway-group/policy-parameters/packet-replication';

/** Gives each network and router a VNI, and each network a multicast group, unless the client has. */
export function allocate(site: Pair): Edit[] {
  const { after } = site;
  const networks = changed(site, `${TOPOLOGY}/${NETWORK}`);
  const owners = [...networks, ...changed(site, `${TOPOLOGY}/${ROUTER}`)];
  if (!after || owners.length === 0 || valueAt(after, 'vts-data-plane-protocol') !== 'vxlan-encapsulation') {
    return [];
  }

  const vniRanges = select(after, VNI_RANGE);
  const open = vniRanges.filter((range) => valueAt(range, 'restricted') !== 'true');
  const vnis = fill(
    after,
    owners,
    VNI_LEAVES,
    vniRanges.length > 0 ? boundsOf(open, Number) : [USUAL_VNIS],
    String,
    (owner) => {
      const message = `this ${owner.localName} needs a VNI, and the site's pools have none left`;
      throw new RpcError('operation-failed', message, { path: owner.path, appTag: 'pool-exhausted' });
    },
  );

  const replication = valuesAt(after, REPLICATION);
  if (replication.length > 0 && !replication.some((kind) => kind.endsWith(':multicast'))) return vnis;
  // With no group left, a network does without one.
  const groups = boundsOf(select(after, 'resource-pools/multicast-pool/ranges/range'), ipv4ToNumber);
  return [...vnis, ...fill(after, networks, MULTICAST_LEAVES, groups, numberToIpv4, () => [])];
}

function boundsOf(ranges: readonly Cursor[], toNumber: (text: string) => number): Range[] {
  return ranges
    .map((range): Range => [toNumber(valueAt(range, 'start') ?? ''), toNumber(valueAt(range, 'end') ?? '')])
    .sort(([a], [b]) => a - b);
}

/** An owner that is replaced without its value keeps the one it had. Any other gets the lowest that is free. */
function fill(
  site: Cursor,
  owners: readonly Pair[],
  leaves: readonly string[],
  ranges: readonly Range[],
  format: (value: number) => string,
  exhausted: (owner: Cursor) => Edit[],
): Edit[] {
  const leaf = leaves[0]?.replace(/^.*\//, '') ?? '';
  const lacking = owners.filter(({ after }) => after && valueAt(after, leaf) === undefined);
  if (lacking.length === 0) return [];
  const taken = new Set(leaves.flatMap((path) => valuesAt(site, path)));
  const kept = lacking.map(({ before }) => {
    const value = valueAt(before, leaf);
    return value === undefined || taken.has(value) ? undefined : value;
  });
  for (const value of kept) if (value !== undefined) taken.add(value);
  const free = (function* (): Generator<string, undefined> {
    for (const [start, end] of ranges) {
      for (let value = start; value <= end; value++) {
        if (taken.has(format(value))) continue;
        taken.add(format(value));
        yield format(value);
      }
    }
    return undefined;
  })();
  return lacking.flatMap(({ after }, index) => {
    const value = kept[index] ?? free.next().value;
    if (!after) return [];
    return value === undefined ? exhausted(after) : merge(after, { [leaf]: value });
  });
}
