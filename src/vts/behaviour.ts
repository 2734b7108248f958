import { briefly } from '../common/work.js';
import type { Behaviour } from '../device/behaviour/behaviour.js';
import type { Schema } from '../yang/schema.js';
import { maskXPath } from '../yang/secrets/mask-xpath.js';
import { derive } from './derive/derive.js';
import { VTS_DIALECT } from './dialect.js';
import { LINK_DOWN, LOCKED_OUT, UNDEPLOYED } from './oper-flags.js';
import { checkRules } from './rules/check.js';
import { redeployed, runOperation } from './services.js';
import { checkReachable, forgetDeletedDevices, lockOut, operStates } from './southbound.js';

const OWN_MODULES = ['cisco-vts', 'resource-allocator', 'n9k-extension'];

/**
 * For a user's own modules: link failures work, since their nodes are found by name, but the rules, derived
 * data and actions that we inferred for our VTS modules do not apply.
 */
const FOR_OTHER_MODULES: Behaviour = {
  dialect: VTS_DIALECT,
  derive: ({ after }) => briefly(() => after.branch),
  check: checkReachable,
  operFlagsAfter: forgetDeletedDevices,
  afterCommit: lockOut,
  state: () => [],
  runOperation: () => undefined,

  describe: ({ root, operFlags }) => [
    ...LINK_DOWN.subjectsIn(operFlags).map(
      (name) =>
        `the link to ${name} is down${operFlags.has(LOCKED_OUT.of(name)) ? ', and it has missed a transaction' : ''}`,
    ),
    ...UNDEPLOYED.subjectsIn(operFlags)
      .map((path) => maskXPath(path, root.view.schema.root))
      .map((path) => `${path.slice(path.lastIndexOf('/') + 1)} is un-deployed`),
  ],
};

const FOR_OWN_MODULES: Behaviour = {
  ...FOR_OTHER_MODULES,
  derive,
  *check(transition) {
    return [...(yield* checkRules(transition)), ...(yield* checkReachable(transition))];
  },
  operFlagsAfter: (transition) => ({ ...forgetDeletedDevices(transition), ...redeployed(transition) }),
  state: operStates,
  runOperation,
};

export function vtsBehaviour({ modules }: Schema): Behaviour {
  const isOwn = OWN_MODULES.every((name) => modules.withNamespace(`urn:vts-sim:yang:${name}`)?.implemented);
  return isOwn ? FOR_OWN_MODULES : FOR_OTHER_MODULES;
}
