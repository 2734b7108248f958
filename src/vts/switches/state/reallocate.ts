import { getOrCreate } from '../../../common/collections.js';
import { quote } from '../../../common/wording.js';
import { isPauseDue, type Work } from '../../../common/work.js';
import { MAX_ERRORS, RpcError } from '../../../data/rpc-error.js';
import type { Branch } from '../../../data/tree/instance.js';
import { OperFlags } from '../../../device/oper-flags.js';
import { HAS_ALLOCATIONS } from '../../oper-flags.js';
import { isInRanges, isSamePool, type Pool } from '../model/pool.js';
import { readService, type Service, type ServiceId, serviceIdsIn } from '../model/services.js';
import type { Site } from '../model/site.js';
import { Allocator, isOnFabric, type Need, needsOf } from './allocations.js';

export interface ServiceChange {
  readonly id: ServiceId;
  readonly before: Service | undefined;
  readonly after: Service | undefined;
}

/** Gives back what the services no longer need, and allocates what they lack. A number that is in use stays put. */
export function* reallocate(
  sites: { readonly before: Site; readonly after: Site },
  changes: readonly ServiceChange[],
  operFlags: OperFlags,
): Work<{ operFlags: OperFlags; errors: RpcError[] }> {
  const allocator = new Allocator(sites.after, operFlags);
  const errors: RpcError[] = [];
  const fail = ({ entry }: Service, appTag: string, message: string): void => {
    if (errors.length < MAX_ERRORS) {
      errors.push(new RpcError('operation-failed', message, { path: entry.path, appTag }));
    }
  };
  const lacking: { service: Service; need: Need; formerly: number[]; isNew: boolean }[] = [];
  for (const { id, before, after } of changes) {
    if (isPauseDue()) yield;
    const [had, needs] = [needsOf(sites.before, before), needsOf(sites.after, after)];
    const formerly = new Map(had.map(({ pool, device }) => [device?.name, allocator.numberOf(pool, id)]));
    for (const { pool } of had) {
      if (!needs.some((need) => isSamePool(need.pool, pool))) allocator.release(pool, id);
    }
    if (!after) continue;
    for (const need of needs) {
      const { pool } = need;
      const old = had.find((each) => isSamePool(each.pool, pool));
      const number = old && allocator.numberOf(pool, id);
      if (old && number !== undefined) {
        const isCutOff = isInRanges(old.pool, number) && !isInRanges(pool, number);
        const isWishedAway = need.wish !== undefined && need.wish !== old.wish && need.wish !== number;
        if (!isCutOff && !isWishedAway && !(pool.kind === 'VNI' && allocator.isInRunning(number))) continue;
        if (isCutOff && pool.kind !== 'VNI') {
          fail(
            after,
            'range-in-use',
            `the ${pool.kind} ${number} is in use, so the ranges of ${titleOf(pool)} must go on covering it`,
          );
        }
        allocator.release(pool, id);
      }
      lacking.push({
        service: after,
        need,
        formerly: [formerly.get(need.device?.name) ?? []].flat(),
        isNew: !old,
      });
    }
  }

  // Those that ask for a VLAN go first, so that no other takes it. Networks go before routers.
  const rank = ({ service, need }: (typeof lacking)[number]): number =>
    need.wish === undefined ? (service.kind === 'network' ? 1 : 2) : 0;
  for (const { service, need, formerly, isNew } of lacking.sort((a, b) => rank(a) - rank(b))) {
    if (isPauseDue()) yield;
    const peers = (need.device?.vpcPeers ?? []).flatMap((name) => sites.after.switchNamed(name) ?? []);
    const ofPeers = peers.flatMap(({ vlanPool }) => allocator.numberOf(vlanPool, service.id) ?? []);
    // A service that an earlier version stored without a number must not block changes around it.
    if (allocator.take(need, service.id, [...formerly, ...ofPeers]) || !isNew || need.pool.kind === 'VNI') {
      continue;
    }
    const what = need.device ? `a VLAN on ${need.device.name}` : 'an EVI';
    fail(
      service,
      'pool-exhausted',
      `this ${service.kind} needs ${what}, and none is left in ${titleOf(need.pool)}; add a range there`,
    );
  }
  return { operFlags: allocator.operFlags, errors };
}

function titleOf({ kind, name }: Pool): string {
  return kind === 'VLAN' ? `the vlan-pool ${quote(name)}` : "the site's evi-pool";
}

const firstAllocations = new WeakMap<Branch, Map<string, [flag: string, isSet: boolean][]>>();

/**
 * The oper flags with a site's allocations. A new device, or a state of an earlier version, has stored none. They
 * then follow from the configuration alone, and are stored with the first transaction that depends on them.
 */
export function* withAllocations(site: Site, operFlags: OperFlags): Work<OperFlags> {
  const mark = HAS_ALLOCATIONS.of(site.id);
  if (operFlags.has(mark)) return operFlags;
  const known = getOrCreate(firstAllocations, site.root.branch, () => new Map<string, [string, boolean][]>());
  let flags = known.get(site.id);
  if (!flags) {
    const changes: ServiceChange[] = [];
    for (const id of new Set(yield* serviceIdsIn(site.cursor))) {
      const after = yield* readService(site, id);
      if (isOnFabric(site, after)) changes.push({ id, before: undefined, after });
      if (isPauseDue()) yield;
    }
    const first = yield* reallocate({ before: site, after: site }, changes, OperFlags.of([mark]));
    known.set(site.id, (flags = first.operFlags.changesFrom(OperFlags.NONE)));
  }
  return operFlags.withEach(flags);
}
