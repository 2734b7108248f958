// What VTS does when a transaction needs a switch that it cannot reach (section 3.6 of Cisco's VTS guide).
import { listing } from '../common/wording.js';
import { atOnce, flatMapWithPauses, type Work } from '../common/work.js';
import { diffTrees } from '../data/diff/diff.js';
import type { Edit } from '../data/edit/edit.js';
import { editsFrom } from '../data/encoding/read-json.js';
import { RpcError } from '../data/rpc-error.js';
import type { Cursor } from '../data/tree/cursor.js';
import type { DeviceState, PlannedChange, Transition } from '../device/behaviour/behaviour.js';
import type { OperFlagChanges } from '../device/oper-flags.js';
import {
  type BeforeAfter,
  changed,
  deleted,
  eachChanged,
  having,
  merge,
  nodesAt,
  up,
  valueAt,
  valuesAt,
} from './by-name.js';
import { LINK_DOWN, LOCKED_OUT } from './oper-flags.js';
import {
  CABLE_ROW,
  DEVICE,
  HOST,
  HOST_CABLE,
  MAPPED_DEVICE,
  NETWORK,
  PAIR,
  PORT,
  ROUTER,
  ROUTER_INTERFACE,
  SITE,
  SOUTHBOUND_LOCK,
  SUBNET,
  TOPOLOGY,
  TRUNK,
} from './paths.js';

const MEMBER_NAME = 'devices/device/name';

export function switchPairsOf(root: Cursor, device: string): Cursor[] {
  return having(root, `${SITE}/${PAIR}/${MEMBER_NAME}`, device).flatMap(({ parent }) => parent?.parent ?? []);
}

export function membersOf(pair: Cursor): string[] {
  return valuesAt(pair, MEMBER_NAME);
}

/** The switches that a port is provisioned on: those at the end of its cables, or else of its host's. */
export function switchesOf(port: Cursor, site: Cursor | undefined): string[] {
  const cables = valuesAt(port, 'connid/id');
  const host = valueAt(port, 'binding-host-id');
  if (cables.length === 0) {
    const mapped = having(site, `${CABLE_ROW}/server-id`, host).flatMap((row) => valuesAt(row, 'torname'));
    return [
      ...mapped,
      ...having(site, `${HOST}/hostname`, host).flatMap((each) =>
        valuesAt(each, `${HOST_CABLE}/device-name`),
      ),
    ];
  }
  return cables.flatMap((id) => [
    ...having(site, `${CABLE_ROW}/connid`, id).flatMap((row) => valuesAt(row, 'torname')),
    ...having(site, `${HOST}/${HOST_CABLE}/connid`, id).flatMap((cable) => valuesAt(cable, 'device-name')),
  ]);
}

/**
 * Fails a transaction that needs a switch that is down, if its whole pair is down or `device-southbound-lock`
 * is off.
 */
export function* checkReachable(transition: Transition): Work<RpcError[]> {
  const { after, operFlags } = transition;
  return (yield* missedDevices(transition)).flatMap(({ device, name, group }) => {
    const fail = (problem: string): RpcError =>
      new RpcError(
        'operation-failed',
        `this change must reach ${problem}; bring the link up with vts-sim inject link-up`,
        { path: device.path, appTag: 'device-unreachable' },
      );
    if (group.every((member) => operFlags.has(LINK_DOWN.of(member)))) {
      return fail(
        `${group.join(' or ')}, and VTS ${group.length > 1 ? 'can reach none of them' : 'cannot reach it'}`,
      );
    }
    const isLockOn = valueAt(after, SOUTHBOUND_LOCK) === 'true';
    return isLockOn ? [] : fail(`${name}, which is down, and device-southbound-lock is off`);
  });
}

/**
 * After a commit that reached only the live members of a pair, sets those that missed it to
 * `southbound-locked`.
 */
export function* lockOut(transition: Transition): Work<PlannedChange | undefined> {
  const missed = (yield* missedDevices(transition)).filter(
    ({ device }) => valueAt(device, 'state/admin-state') === 'unlocked',
  );
  if (missed.length === 0) return undefined;
  return {
    edits: missed.flatMap(({ device }) => merge(device, { state: { 'admin-state': 'southbound-locked' } })),
    operFlags: Object.fromEntries(missed.map(({ name }) => [LOCKED_OUT.of(name), true])),
    summary: `southbound lock of ${listing(missed.map(({ name }) => name))}`,
  };
}

/** A device that is added again under the same name starts with its link up. */
export function forgetDeletedDevices(transition: Transition): OperFlagChanges {
  const { after, operFlags } = transition;
  if (operFlags.size === 0 || nodesAt(after.schema, `${DEVICE}/name`).length === 0) return {};
  const names = deleted(changed(transition, DEVICE)).flatMap((device) => valuesAt(device, 'name'));
  return Object.fromEntries(
    names.flatMap((name) => [LINK_DOWN, LOCKED_OUT].map((kind) => [kind.of(name), false])),
  );
}

export function operStates({ root, operFlags }: DeviceState): readonly Edit[] {
  const device = valuesAt(root, `${DEVICE}/name`).map((name) => ({
    name,
    state: { 'oper-state': operFlags.has(LINK_DOWN.of(name)) ? 'disabled' : 'enabled' },
  }));
  return editsFrom({ devices: { device } }, root.view.schema, { state: 'keep' });
}

/** The switches that are down and that the transaction affects, directly or through their pair. */
function* missedDevices(transition: Transition): Work<{ device: Cursor; name: string; group: string[] }[]> {
  const { after, operFlags } = transition;
  const down = LINK_DOWN.subjectsIn(operFlags);
  // The oper flags may have been stored under other modules, and the loaded ones may have no pairs.
  if (down.length === 0 || nodesAt(after.schema, `${SITE}/${PAIR}`).length === 0) return [];
  const touched = yield* touchedDevices(transition);
  return down.flatMap((name) => {
    const group = [...new Set([name, ...switchPairsOf(after, name).flatMap(membersOf)])];
    const [device] = having(after, `${DEVICE}/name`, name);
    return device && group.some((member) => touched.has(member)) ? { device, name, group } : [];
  });
}

/** The ports that a network, subnet, router, interface or trunk reaches. It is configured on their switches. */
function portsUnder(part: Cursor): Cursor[] {
  const via = (path: string, leaf: string): Cursor[] =>
    having(up(part, 'topology'), path, valueAt(part, leaf)).flatMap(portsUnder);
  switch (part.localName) {
    case 'network':
      return via(`${PORT}/network-id`, 'id');
    case 'subnetwork':
      return via(`${PORT}/network-id`, 'network-id');
    case 'interface':
      return via(`${SUBNET}/id`, 'subnet-id');
    case 'router':
      return via(`${ROUTER_INTERFACE}/router-id`, 'id');
    case 'trunk':
      return having(up(part, 'site'), `${TOPOLOGY}/${PORT}/id`, valueAt(part, 'port-id'));
    default:
      return [part];
  }
}

function* touchedDevices(transition: Transition): Work<Set<string>> {
  const differences = ({ before, after }: BeforeAfter): string[] | undefined =>
    before && after
      ? atOnce(diffTrees(after.schema, before.branch, after.branch)).map(({ schema }) => schema.name)
      : undefined;
  const sidesOf = (pair: BeforeAfter): Cursor[] =>
    differences(pair)?.length === 0 ? [] : [pair.before ?? [], pair.after ?? []].flat();
  // A change of `state` alone, such as a southbound lock, stays inside VTS and does not reach the switch.
  const configured = changed(transition, DEVICE).filter((device) =>
    differences(device)?.some((name) => name !== 'state'),
  );

  const touched = new Set(configured.flatMap(({ after }) => valuesAt(after, 'name')));
  for (const site of changed(transition, SITE)) {
    const switchesUnder = (part: Cursor): string[] =>
      portsUnder(part).flatMap((port) =>
        [site.before, site.after].flatMap((version) => switchesOf(port, version)),
      );
    const ways: readonly (readonly [path: string, switches: (part: Cursor) => string[]])[] = [
      [MAPPED_DEVICE, (device) => valuesAt(device, 'name')],
      [HOST, (host) => valuesAt(host, `${HOST_CABLE}/device-name`)],
      [TRUNK, switchesUnder],
      ...[PORT, NETWORK, SUBNET, ROUTER_INTERFACE, ROUTER].map(
        (path) => [`${TOPOLOGY}/${path}`, switchesUnder] as const,
      ),
    ];
    for (const [path, switches] of ways) {
      for (const name of yield* flatMapWithPauses(eachChanged(site, path), (pair) =>
        sidesOf(pair).flatMap(switches),
      )) {
        touched.add(name);
      }
    }
  }
  return touched;
}
