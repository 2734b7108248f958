import { briefly } from '../common/work.js';
import type { Behaviour } from '../device/behaviour/behaviour.js';
import type { Schema } from '../yang/schema.js';
import { runDeviceAction, runDevicesAction } from './actions/device-actions.js';
import { runServiceAction } from './actions/service-actions.js';
import { describeConditions, operStates } from './conditions.js';
import { derive } from './derive/derive.js';
import { VTS_DIALECT } from './dialect.js';
import { checkRules } from './rules/check.js';
import { mountSwitch } from './switches/show/mount.js';
import { previewTransaction } from './switches/show/preview.js';
import { lockOut } from './switches/southbound.js';
import { southboundOf } from './switches/transaction.js';

const OWN_MODULES = ['cisco-vts', 'resource-allocator', 'n9k-extension'];

/**
 * For a user's own modules: link failures work, since their nodes are found by name, but the rules, derived
 * data and actions that we inferred for our VTS modules do not apply.
 */
const FOR_OTHER_MODULES: Behaviour = {
  dialect: VTS_DIALECT,
  derive: ({ after }) => briefly(() => after.branch),
  *check(transition) {
    return [...(yield* southboundOf(transition)).errors];
  },
  *operFlagsAfter(transition) {
    return (yield* southboundOf(transition)).operFlags;
  },
  *afterCommit(transition) {
    return lockOut(transition.after, (yield* southboundOf(transition)).unreached);
  },
  preview: () => briefly(() => ({ braces: [], xml: '', native: [] })),
  mountedAt: () => briefly(() => undefined),
  state: () => [],
  runOperation: () => briefly(() => undefined),
  describe: describeConditions,
};

const FOR_OWN_MODULES: Behaviour = {
  ...FOR_OTHER_MODULES,
  derive,
  *check(transition, { isFile = false } = {}) {
    const broken = yield* checkRules(transition, isFile);
    // The first release had no VLANs or EVIs to run out of, and its files must still start.
    if (broken.length > 0 || isFile) return broken;
    const { poolErrors, errors } = yield* southboundOf(transition);
    return [...poolErrors, ...errors];
  },
  preview: previewTransaction,
  mountedAt: mountSwitch,
  state: operStates,
  *runOperation(input, state) {
    const target = input.parent;
    if (target?.localName === 'subnetwork') return yield* runServiceAction(input, target, state);
    if (target?.localName === 'device') return yield* runDeviceAction(input, target, state);
    return target?.localName === 'devices' ? yield* runDevicesAction(input, state) : undefined;
  },
};

export function vtsBehaviour({ modules }: Schema): Behaviour {
  const isOwn = OWN_MODULES.every((name) => modules.withNamespace(`urn:vts-sim:yang:${name}`)?.implemented);
  return isOwn ? FOR_OWN_MODULES : FOR_OTHER_MODULES;
}
