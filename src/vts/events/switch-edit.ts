import { required } from '../../common/errors.js';
import { quote } from '../../common/wording.js';
import { LoosePaths } from '../../data/encoding/loose-path.js';
import { parseLoosely } from '../../data/encoding/read-json.js';
import { wordParameter } from '../../data/named-parameters.js';
import { RpcError } from '../../data/rpc-error.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { DeviceEvent } from '../../simulator/events/event.js';
import type { InstancePath } from '../../yang/instance-path.js';
import { isKeyLeaf } from '../../yang/nodes.js';
import { describeRejection } from '../../yang/secrets/mask.js';
import { splitPrefix } from '../../yang/source/statement.js';
import { Rejection } from '../../yang/types/type.js';
import { flagChanges } from '../actions/output.js';
import { select, valueAt } from '../by-name.js';
import { VTS_DIALECT } from '../dialect.js';
import { allAt } from '../optional-nodes.js';
import { membersOf } from '../pairs.js';
import { DEVICE, PAIR, SITE } from '../paths.js';
import type { Settings } from '../switches/config/settings.js';
import type { Os } from '../switches/model/switch.js';
import { configPath, moduleFor, settingPathOf, switchSchema } from '../switches/show/trees.js';
import { EDITED } from '../switches/state/overrides.js';
import { viewsOf, withDifference } from '../switches/state/switch-views.js';
import { choose } from './choices.js';

/** VLANs that the event makes up are far from the usual pools. */
const FIRST_STRAY_VLAN = 3001;

export const switchEdit: DeviceEvent = {
  name: 'switch-edit',
  description: 'someone changes a switch without VTS; with no parameters, adds a VLAN to the first leaf',
  author: { source: 'system', user: 'system' },
  parameters: {
    device: 'the switch (default: the first member of a vPC pair, or else the first switch)',
    path: 'the node below its config, as vlan/vlan-list/1001/name',
    value: 'the value of that leaf',
    operation: 'merge (default), or delete',
  },
  *plan(state, parameters) {
    const name = parameters.get('device') ?? defaultSwitch(state.root);
    const { os, delivered, held } = yield* viewsOf(state, name);
    const isDelete = wordParameter(parameters, 'operation', ['merge', 'delete']) === 'delete';
    const [text, value] = [parameters.get('path'), parameters.get('value')];
    if (text === undefined && (isDelete || value !== undefined)) {
      throw new RpcError('invalid-value', 'give a path too');
    }

    const edited = new Map(held);
    const steps = parsePath(name, os, text ?? strayPath(os, held));
    const path = settingPathOf(steps);
    if (isDelete) removeBelow(edited, path, value);
    else setAt(edited, steps, value);
    const operFlags = withDifference(state.operFlags, name, EDITED, delivered, edited);
    return {
      operFlags: flagChanges(state.operFlags, operFlags),
      summary: `${isDelete ? 'deleted' : 'set'} ${path} on ${name}, without VTS`,
    };
  },
};

function defaultSwitch(root: Cursor): string {
  const vpc = allAt(root, `${SITE}/${PAIR}`).find((pair) => valueAt(pair, 'type') === 'vpc-pair');
  return (
    (vpc && membersOf(vpc)[0]) ?? valueAt(choose(select(root, DEVICE), 'device', undefined), 'name') ?? ''
  );
}

function strayPath(os: Os, held: Settings): string {
  const pathOf = (number: number): string =>
    os === 'nx-os' ? `vlan/vlan-list/${number}` : `l2vpn/bridge-group/bridge-domain/stray-${number}`;
  let number = FIRST_STRAY_VLAN;
  while (held.has(pathOf(number))) number++;
  return pathOf(number);
}

/** The steps below `config`. */
function parsePath(name: string, os: Os, text: string): InstancePath {
  const [first = '', ...rest] = text.replace(/^\/|\/$/g, '').split('/');
  const top = ['devices', 'device', encodeURIComponent(name), 'config'];
  const segments = [...top, `${moduleFor(os)}:${splitPrefix(first)[1]}`, ...rest];
  return new LoosePaths(switchSchema(), VTS_DIALECT).fromSegments(segments).slice(configPath(name).length);
}

function removeBelow(settings: Settings, path: string, value: string | undefined): void {
  if (value !== undefined) throw new RpcError('invalid-value', 'a delete takes no value');
  const paths = [...settings.keys()].filter((each) => each === path || each.startsWith(`${path}/`));
  if (paths.length === 0) throw new RpcError('data-missing', `the switch has nothing at ${quote(path)}`);
  for (const each of paths) settings.delete(each);
}

function setAt(settings: Settings, steps: InstancePath, given: string | undefined): void {
  const { schema: node, keys } = required(steps.at(-1), 'the end of a path');
  const fail = (problem: string): never => {
    throw new RpcError('invalid-value', `${node.name} ${problem}`);
  };
  if (isKeyLeaf(node)) fail('is a key; name its entry');
  if (node.kind === 'leaf') {
    const text = given ?? (node.type.builtIn === 'empty' ? '' : fail('needs value='));
    const value = parseLoosely(node, text, switchSchema().modules, VTS_DIALECT);
    settings.set(
      settingPathOf(steps),
      value instanceof Rejection ? fail(describeRejection(node, text, value)) : value,
    );
  } else if (keys.length === 0) fail('is neither a leaf nor an entry of a list');
  else if (given !== undefined) fail('takes no value here');
  steps.forEach((step, index) => {
    if (step.keys.length > 0) settings.set(settingPathOf(steps.slice(0, index + 1)), '');
  });
}
