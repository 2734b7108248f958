// Works out what a transaction does to the switches: its allocations, the switches it needs, and what they miss.
import { compareStrings, getOrCreate } from '../../common/collections.js';
import { isPauseDue, type Work } from '../../common/work.js';
import type { RpcError } from '../../data/rpc-error.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { Branch } from '../../data/tree/instance.js';
import type { Transition } from '../../device/behaviour/behaviour.js';
import type { OperFlags } from '../../device/oper-flags.js';
import { formatUnmaskedPath } from '../../yang/instance-path.js';
import { ALLOCATED, HAS_ALLOCATIONS, LINK_DOWN, LOCKED_OUT, UNDEPLOYED } from '../oper-flags.js';
import { changesAt, optionalValue, optionalValues, sidesOf } from '../optional-nodes.js';
import { DEVICE, SITE, SITE_ID, SUBNET, TOPOLOGY } from '../paths.js';
import { addOwnSettings, addServiceSettings } from './config/intended.js';
import { settingChanges, type Settings } from './config/settings.js';
import { findAffected } from './model/affected.js';
import { readService, routersOf, type Service, type ServiceId, serviceIdOf } from './model/services.js';
import { Site } from './model/site.js';
import { osOf } from './model/switch.js';
import { adminStateOf, deliver, type Delivery, isInStep, type SwitchChanges } from './southbound.js';
import { holdersIn, isOnFabric } from './state/allocations.js';
import { ALL_OVERRIDES, MISSED, withoutOverrides } from './state/overrides.js';
import { reallocate, type ServiceChange, withAllocations } from './state/reallocate.js';

export interface Southbound extends Delivery {
  /** Pools that have run out, or have been shrunk from under a number. */
  readonly poolErrors: readonly RpcError[];
}

/** A commit asks three times: to validate, for its oper flags, and for the lock that follows it. */
const known = new WeakMap<
  Branch,
  WeakMap<Branch, { readonly given: OperFlags; readonly result: Southbound }>
>();

export function* southboundOf(transition: Transition): Work<Southbound> {
  const { before, after, operFlags } = transition;
  const fromBefore = getOrCreate(
    known,
    before.branch,
    () => new WeakMap<Branch, { given: OperFlags; result: Southbound }>(),
  );
  const earlier = fromBefore.get(after.branch);
  if (earlier?.given === operFlags) return earlier.result;

  const inStep = new Map<string, boolean>();
  const plan = yield* planChanges(
    transition,
    (name) => !getOrCreate(inStep, name, () => isInStep(transition, name)),
  );
  const delivery = yield* deliver({ before, after, operFlags: plan.operFlags }, plan.changes);
  const result = {
    ...delivery,
    operFlags: followDevices(transition, delivery.operFlags),
    poolErrors: plan.errors,
  };
  fromBefore.set(after.branch, { given: operFlags, result });
  return result;
}

/** The allocations after a transaction, and the changes of each switch that `isWanted`. */
export function* planChanges(
  transition: Transition,
  isWanted: (name: string) => boolean,
): Work<{ operFlags: OperFlags; changes: SwitchChanges; errors: RpcError[] }> {
  let operFlags = redeployed(transition);
  const errors: RpcError[] = [];
  const settings = new Map<string, { readonly before: Settings; readonly after: Settings }>();
  const settingsOf = (name: string): { before: Settings; after: Settings } =>
    getOrCreate(settings, name, () => ({ before: new Map(), after: new Map() }));

  for (const id of changedSiteIds(transition)) {
    const [before, after] = [new Site(transition.before, id), new Site(transition.after, id)];
    const flagsAtStart = (): Work<OperFlags> => withAllocations(before, transition.operFlags);
    const affected = yield* findAffected(before, after, function* (pool) {
      return [...holdersIn(yield* flagsAtStart(), id, pool).values()];
    });
    for (const name of affected.switches.filter(isWanted)) {
      addOwnSettings(settingsOf(name).before, before, name);
      addOwnSettings(settingsOf(name).after, after, name);
    }
    if (affected.services.size > 0) {
      const old = yield* flagsAtStart();
      const services = yield* readChanges(before, after, affected.services, old);
      const allocated = yield* reallocate(
        { before, after },
        services,
        yield* withAllocations(before, operFlags),
      );
      operFlags = allocated.operFlags;
      errors.push(...allocated.errors);
      for (const service of services) {
        if (isPauseDue()) yield;
        for (const [side, site, flags] of [
          ['before', before, old],
          ['after', after, operFlags],
        ] as const) {
          for (const { name } of service[side]?.switches ?? []) {
            if (isWanted(name)) addServiceSettings(settingsOf(name)[side], site, service[side], name, flags);
          }
        }
      }
    }
    if (!after.cursor) {
      operFlags = ALLOCATED.without(operFlags, [id]).with({ [HAS_ALLOCATIONS.of(id)]: false });
    }
  }
  const changes = [...settings].map(
    ([name, { before, after }]) => [name, settingChanges(before, after)] as const,
  );
  return { operFlags, errors, changes: new Map(changes.sort(([a], [b]) => compareStrings(a, b))) };
}

function changedSiteIds(transition: Transition): Set<string> {
  return new Set([
    ...[...changesAt(transition, SITE)].flatMap(sidesOf).flatMap((site) => optionalValues(site, 'id')),
    ...[...changesAt(transition, DEVICE)]
      .flatMap(sidesOf)
      .flatMap((device) => optionalValues(device, SITE_ID)),
  ]);
}

/** Reads both versions of the services, and of those that they affect in turn, if they matter to the fabric. */
function* readChanges(
  oldSite: Site,
  site: Site,
  ids: Set<ServiceId>,
  operFlags: OperFlags,
): Work<ServiceChange[]> {
  const changes: ServiceChange[] = [];
  let vniHolders: Map<number, ServiceId> | undefined;
  const routing = (service: Service | undefined): string =>
    service?.kind === 'network'
      ? JSON.stringify([
          service.gateways.map(({ name, borders }) => [name, borders]),
          routersOf(service).map(serviceIdOf),
        ])
      : '';
  const routersOfNetwork = (service: Service | undefined): Cursor[] =>
    service?.kind === 'network' ? routersOf(service) : [];
  // The loop also visits what it adds to the set.
  for (const id of ids) {
    if (isPauseDue()) yield;
    const [before, after] = [yield* readService(oldSite, id), yield* readService(site, id)];
    if (isOnFabric(oldSite, before) || isOnFabric(site, after)) changes.push({ id, before, after });
    const routers = [...routersOfNetwork(before), ...routersOfNetwork(after)];
    if (routers.length > 0 && routing(before) !== routing(after)) {
      for (const router of routers) ids.add(serviceIdOf(router));
    }
    // A VNI that is written into running displaces the same one beside it.
    const vni = optionalValue(after?.entry, 'vts-allocated-vni');
    if (vni === undefined || vni === optionalValue(before?.entry, 'vts-allocated-vni')) continue;
    const holder = (vniHolders ??= holdersIn(operFlags, site.id, site.segmentPool)).get(Number(vni));
    if (holder) ids.add(holder);
  }
  return changes;
}

/** Clears the un-deployed flag of each subnet that a transaction changes, which deploys it again, or deletes. */
function redeployed(transition: Transition): OperFlags {
  const { operFlags } = transition;
  if (UNDEPLOYED.subjectsIn(operFlags).length === 0) return operFlags;
  const subnets = [...changesAt(transition, `${SITE}/${TOPOLOGY}/${SUBNET}`)].flatMap(sidesOf);
  return operFlags.withEach(subnets.map(({ path }) => [UNDEPLOYED.of(formatUnmaskedPath(path)), false]));
}

/** A switch that is unlocked catches up. One that is deleted, or gets another OS, starts afresh. */
function followDevices(transition: Transition, given: OperFlags): OperFlags {
  let operFlags = given;
  for (const { before, after } of changesAt(transition, DEVICE)) {
    const name = optionalValue(before, 'name');
    if (!before || name === undefined) continue;
    if (!after) operFlags = operFlags.with({ [LINK_DOWN.of(name)]: false, [LOCKED_OUT.of(name)]: false });
    if (!after || osOf(before) !== osOf(after)) operFlags = withoutOverrides(operFlags, name, ALL_OVERRIDES);
    else if (adminStateOf(transition.after, name) === 'unlocked' && !operFlags.has(LINK_DOWN.of(name))) {
      operFlags = MISSED.clear(operFlags, name);
    }
  }
  return operFlags;
}
