import { listing } from '../../common/wording.js';
import { refuseUnknown } from '../../data/named-parameters.js';
import { RpcError } from '../../data/rpc-error.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { DeviceEvent } from '../../simulator/events/event.js';
import { flagChanges } from '../actions/output.js';
import { having, merge, select, valueAt } from '../by-name.js';
import { LINK_DOWN, LOCKED_OUT } from '../oper-flags.js';
import { membersOf } from '../pairs.js';
import { DEVICE, PAIR, SITE } from '../paths.js';
import { adminStateOf } from '../switches/southbound.js';
import { MISSED } from '../switches/state/overrides.js';
import { choose, type EventParameters } from './choices.js';

const TYPES: ReadonlyMap<string, string> = new Map(
  Object.entries({ vpc: 'vpc-pair', static: 'static-multi-homed' }),
);

/** The devices that the parameters name. Undefined if there are no parameters. */
function namedDevices(root: Cursor, parameters: EventParameters): string[] | undefined {
  const pairs = select(root, `${SITE}/${PAIR}`);
  const [device, pair, type] = ['device', 'pair', 'type'].map((name) => parameters.get(name));
  const isOfType = (each: Cursor): boolean =>
    type === undefined || valueAt(each, 'type') === (TYPES.get(type) ?? type);
  if (type !== undefined && !pairs.some(isOfType)) {
    refuseUnknown(
      'type of pair here',
      type,
      pairs.flatMap((each) => valueAt(each, 'type') ?? []),
    );
  }
  const members =
    (pair ?? type) === undefined ? undefined : membersOf(choose(pairs.filter(isOfType), 'pair', pair));
  if (device === undefined) return members;
  if (members && !members.includes(device)) refuseUnknown('member of that pair', device, members);
  choose(select(root, DEVICE), 'device', device);
  return [device];
}

export const linkDown: DeviceEvent = {
  name: 'link-down',
  description: 'VTS loses one switch of a pair; no configuration changes until a transaction needs that pair',
  author: { source: 'system', user: 'system' },
  parameters: {
    type: 'vpc (default) or static: the first pair of that type',
    pair: 'the name of the pair',
    device: "the switch (default: the pair's last member)",
  },

  plan({ root, operFlags }, parameters) {
    const pairs = select(root, `${SITE}/${PAIR}`);
    const devices =
      namedDevices(root, parameters) ??
      membersOf(
        pairs.find((pair) => valueAt(pair, 'type') === TYPES.get('vpc')) ??
          choose(pairs, 'redundancy-group', undefined),
      );
    const down = devices.find((name) => operFlags.has(LINK_DOWN.of(name)));
    if (down !== undefined) return { summary: `the link to ${down} is down already` };
    const name = devices.at(-1);
    if (name === undefined) throw new RpcError('data-missing', 'that pair has no members');
    return { operFlags: { [LINK_DOWN.of(name)]: true }, summary: `the link to ${name} is down` };
  },
};

export const linkUp: DeviceEvent = {
  name: 'link-up',
  description: 'the switch is back; if it missed a transaction, it is unlocked and brought up to date',
  author: { source: 'system', user: 'system' },
  parameters: {
    type: 'vpc or static: the first pair of that type',
    pair: 'the name of the pair',
    device: 'the switch (default: all that are down)',
  },

  plan({ root, operFlags }, parameters) {
    const named = namedDevices(root, parameters);
    const names = LINK_DOWN.subjectsIn(operFlags).filter((name) => named?.includes(name) ?? true);
    if (names.length === 0) return { summary: `no ${named ? 'such ' : ''}link is down` };
    const locked = names
      .filter((name) => operFlags.has(LOCKED_OUT.of(name)))
      .flatMap((name) => having(root, `${DEVICE}/name`, name))
      .filter((device) => valueAt(device, 'state/admin-state') === 'southbound-locked');
    // A switch that a user has locked stays behind until it is unlocked.
    const unlocked = locked.map((device) => valueAt(device, 'name'));
    const caughtUp = names
      .filter((name) => unlocked.includes(name) || adminStateOf(root, name) === 'unlocked')
      .reduce((flags, name) => MISSED.clear(flags, name), operFlags);
    const cleared = names.flatMap((name) =>
      [LINK_DOWN, LOCKED_OUT].map((kind) => [kind.of(name), false] as const),
    );
    return {
      edits: locked.flatMap((device) => merge(device, { state: { 'admin-state': 'unlocked' } })),
      operFlags: flagChanges(operFlags, caughtUp.withEach(cleared)),
      summary: `the link to ${listing(names)} is up`,
    };
  },
};
