// A subnetwork is an NSO service inside VTS, with the seven actions that every such service has.
import { printable } from '../common/wording.js';
import type { Cursor } from '../data/tree/cursor.js';
import type { Behaviour, Transition } from '../device/behaviour/behaviour.js';
import type { OperFlagChanges, OperFlags } from '../device/oper-flags.js';
import { formatUnmaskedPath } from '../yang/instance-path.js';
import { changed, having, up, valueAt } from './by-name.js';
import { LINK_DOWN, LOCKED_OUT, UNDEPLOYED } from './oper-flags.js';
import { NETWORK, PORT, SITE, SUBNET, TOPOLOGY } from './paths.js';
import { switchesOf } from './southbound.js';

export const runOperation: Behaviour['runOperation'] = ({ input: { name } }, target, operFlags) => {
  if (target.localName === 'device' && name === 'sync-from') {
    return { output: { result: !operFlags.has(LINK_DOWN.of(valueAt(target, 'name') ?? '')) } };
  }
  if (target.localName !== 'subnetwork') return undefined;
  const undeployed = UNDEPLOYED.of(formatUnmaskedPath(target.path));
  const isDeployed = !operFlags.has(undeployed);
  switch (name) {
    case 'check-sync':
      return { output: { 'in-sync': isDeployed } };
    case 'deep-check-sync':
      return {
        output: {
          'sync-result': { 'local-node': { 'in-sync': isDeployed && areSwitchesCurrent(target, operFlags) } },
        },
      };
    case 'get-modifications':
      return { output: { cli: { 'local-node': { data: isDeployed ? modificationsOf(target) : '' } } } };
    case 'un-deploy':
      return { output: {}, operFlags: { [undeployed]: true } };
    case 're-deploy':
    case 'reactive-re-deploy':
    case 'touch':
      return { output: {}, operFlags: { [undeployed]: false } };
    default:
      return undefined;
  }
};

/** Clears the un-deployed flag of each service that a transaction changes, which deploys it again, or deletes. */
export function redeployed(transition: Transition): OperFlagChanges {
  if (UNDEPLOYED.subjectsIn(transition.operFlags).length === 0) return {};
  const paths = changed(transition, `${SITE}/${TOPOLOGY}/${SUBNET}`).flatMap(({ before, after }) =>
    formatUnmaskedPath((before ?? after)?.path ?? []),
  );
  return Object.fromEntries(paths.map((path) => [UNDEPLOYED.of(path), false]));
}

/** A subnet is on the switches that its network has ports on. */
function switchesFor(subnet: Cursor): string[] {
  const ports = having(up(subnet, 'topology'), `${PORT}/network-id`, valueAt(subnet, 'network-id'));
  return [...new Set(ports.flatMap((port) => switchesOf(port, up(subnet, 'site'))))].sort();
}

function areSwitchesCurrent(subnet: Cursor, operFlags: OperFlags): boolean {
  return !switchesFor(subnet).some(
    (name) => operFlags.has(LOCKED_OUT.of(name)) || operFlags.has(LINK_DOWN.of(name)),
  );
}

/**
 * What the service configures on each switch. The values come from the configuration; the layout is our own,
 * not VTS's.
 */
function modificationsOf(subnet: Cursor): string {
  const [network] = having(up(subnet, 'topology'), `${NETWORK}/id`, valueAt(subnet, 'network-id'));
  const own = valueAt(network, 'extend-to-core');
  const settings = Object.entries({
    vni: valueAt(network, 'vts-allocated-vni'),
    'multicast-group': valueAt(network, 'vts-allocated-multicast'),
    prefix: valueAt(subnet, 'cidr'),
    'anycast-gateway': valueAt(subnet, 'gateway-ip'),
    'arp-suppression': valueAt(network, 'arp-suppression')?.replace(/.*-/, ''),
    // A network whose own setting is `none` inherits that of its tenant.
    'extend-to-core':
      own === 'none' ? valueAt(up(subnet, 'tenant'), 'network-extensions/extend-networks-to-core') : own,
  }).flatMap(([name, value]) => (value === undefined ? [] : `+            ${name} ${value};`));
  const devices = switchesFor(subnet).flatMap((name) => [
    `     device ${printable(name)} {`,
    '+        overlay {',
    ...settings,
    '+        }',
    '     }',
  ]);
  return devices.length > 0 ? [' devices {', ...devices, ' }', ''].join('\n') : '';
}
