import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { Ajv } from 'ajv';
import test from 'ava';
import { parse } from 'yaml';
import { describeInstruction } from '../../src/drill/drill.js';
import { drillJsonSchema } from '../../src/drill/shape.js';
import { shippedDrills } from '../../src/drill/shipped.js';
import { ending, play, shipped } from '../support/drills.js';
import { projectPath } from '../support/files.js';

const without = (cause) => (drill) => ({
  ...drill,
  steps: drill.steps.filter(({ instruction }) => !describeInstruction(instruction).startsWith(cause)),
});
const withPlainControllers = (drill) => ({ ...drill, start: { ...drill.start, controllers: [] } });
const STAYS_IN_SYNC = /^controller check-sync: expected out-of-sync, got in-sync$/;
const COMMITS = /^controller commit: expected aborted, got committed$/;
const STAYS_UNLOCKED = /^controller commit: expected "southbound-locked" at .*, got "unlocked"$/;

const CAUSES = {
  'change-undone': [without('event gui-edit'), STAYS_IN_SYNC],
  'confirm-network-state': [
    (drill) => ({
      ...drill,
      steps: drill.steps.with(2, { ...drill.steps[2], instruction: drill.steps[1].instruction }),
    }),
    /^controller commit: expected success, got aborted: .*out of sync$/,
  ],
  'network-commit-blocked': [
    without('event site-created'),
    /commit: expected aborted on vtc-1, got committed$/,
  ],
  'network-commit-undone': [without('fault error'), /commit: expected aborted on vtc-1, got committed$/],
  'partial-ned': [withPlainControllers, /compare-config: expected equal, got different$/],
  'two-logins': [withPlainControllers, /expected a latest change by nso-b, got one by admin$/],
  'day-0-site': [without('event site-created'), COMMITS],
  'drift-before-commit': [without('fault race'), COMMITS],
  'gui-edit': [without('event gui-edit'), /expected different, got equal$/],
  'gui-lock': [without('fault hold-lock'), COMMITS],
  'hidden-transaction-id': [withPlainControllers, /check-sync: expected unsupported, got out-of-sync: /],
  'host-key-change': [without('event host-key-changed'), /connect: expected false, got true$/],
  'lost-confirmed-commit': [without('fault disconnect'), COMMITS],
  onboarding: [
    without('controller fetch-ssh-host-keys'),
    /connect: expected success, .*Unknown SSH host key$/,
  ],
  'silent-drift': [
    (drill) => ({ ...drill, start: { ...drill.start, autoConfig: false } }),
    /commit: expected "cache" at .*vts-allocated-vni.*, got nothing$/,
  ],
  'static-link-flap': [without('event link-down'), STAYS_UNLOCKED],
  'pair-unreachable': [without('event link-down'), COMMITS],
  'switch-sync-from': [without('event switch-edit'), COMMITS],
  'switch-sync-to': [without('event switch-edit'), COMMITS],
  'two-controllers': [without('second commit'), COMMITS],
  'vmm-provisioning': [without('event vmm-provisioned'), STAYS_IN_SYNC],
  'vpc-link-flap': [without('event link-down'), STAYS_UNLOCKED],
  'vtf-registration': [without('PATCH'), STAYS_IN_SYNC],
  'vtsr-registration': [without('event vtsr-registered'), STAYS_IN_SYNC],
};

for (const name of shippedDrills().map((file) => basename(file, '.yaml'))) {
  test.serial(`${name} passes, and fails without its cause`, async (t) => {
    const [takeAway, failure] = CAUSES[name];
    t.is(ending(await play(t, shipped(name))), 'passed');
    t.regex(ending(await play(t, takeAway(shipped(name)))), failure);
  });
}

test('the shipped JSON Schema is current, takes every drill, and refuses a misspelt step', (t) => {
  const schema = JSON.parse(readFileSync(projectPath('fixtures/drills/drill.schema.json'), 'utf8'));
  t.deepEqual(schema, drillJsonSchema(), 'write it again with vts-sim drill schema');
  const validate = new Ajv({ allowUnionTypes: true }).compile(schema);
  for (const file of shippedDrills()) t.true(validate(parse(readFileSync(file, 'utf8'))), file);
  t.false(validate({ title: 'x', steps: [{ controller: 'sync-form' }] }));
});
