import { briefly } from '../common/work.js';
import type { Behaviour, DeviceEvent } from '../device/behaviour.js';
import type { Schema } from '../yang/schema.js';
import { derive } from './derive/derive.js';
import { VTS_DIALECT } from './dialect.js';
import { guiEdit } from './events/gui-edit.js';
import { linkDown, linkUp } from './events/links.js';
import { vmmRegistered, vtfRegistered, vtsrRegistered } from './events/registrations.js';
import { siteCreated } from './events/site-created.js';
import { vmmProvisioned } from './events/vmm-provisioned.js';
import { LINK_DOWN, LOCKED_OUT, UNDEPLOYED } from './facts.js';
import { pictureOf } from './picture.js';
import { checkRules } from './rules/check.js';
import { act, redeployed } from './services.js';
import { checkReachable, lockOut, operStates } from './southbound.js';

export const VTS_EVENTS: readonly DeviceEvent[] = [
  siteCreated,
  vtsrRegistered,
  vtfRegistered,
  vmmRegistered,
  vmmProvisioned,
  linkDown,
  linkUp,
  guiEdit,
];

const OWN_MODULES = ['cisco-vts', 'resource-allocator', 'n9k-extension'];

/** Other modules get the events, which find their nodes by name, but none of the rules that we inferred. */
const FOR_OTHER_MODULES: Behaviour = {
  events: VTS_EVENTS,
  dialect: VTS_DIALECT,
  derive: ({ after }) => briefly(() => after.branch),
  check: checkReachable,
  follow: lockOut,
  state: () => [],
  act: () => undefined,
  picture: pictureOf,
  describe: ({ facts }) => [
    ...LINK_DOWN.subjectsIn(facts).map(
      (name) =>
        `the link to ${name} is down${facts.has(LOCKED_OUT.of(name)) ? ', and it has missed a transaction' : ''}`,
    ),
    ...UNDEPLOYED.subjectsIn(facts).map((path) => `${path.slice(path.lastIndexOf('/') + 1)} is un-deployed`),
  ],
};

const FOR_OWN_MODULES: Behaviour = {
  ...FOR_OTHER_MODULES,
  derive,
  *check(transition) {
    return [...(yield* checkRules(transition)), ...(yield* checkReachable(transition))];
  },
  *follow(transition) {
    const plan = (yield* lockOut(transition)) ?? { summary: 're-deploy' };
    return { ...plan, facts: { ...plan.facts, ...redeployed(transition) } };
  },
  state: operStates,
  act,
};

export function vtsBehaviour({ modules }: Schema): Behaviour {
  const isOwn = OWN_MODULES.every((name) => modules.withNamespace(`urn:vts-sim:yang:${name}`)?.implemented);
  return isOwn ? FOR_OWN_MODULES : FOR_OTHER_MODULES;
}
