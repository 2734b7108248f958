import test from 'ava';
import { atOnce } from '../../../src/common/work.js';
import { editAt } from '../../../src/data/edit/edit.js';
import { Random } from '../../../src/data/generate/random.js';
import { RpcError } from '../../../src/data/rpc-error.js';
import { firstConfiguration } from '../../../src/lab/device-model.js';
import { valuesAt } from '../../../src/vts/by-name.js';
import { intendedSettings } from '../../../src/vts/switches/config/intended.js';
import { planChanges } from '../../../src/vts/switches/transaction.js';
import { deviceModel, startDevice } from '../../support/device.js';
import { ignore } from '../../support/schemas.js';

const parts = deviceModel({});
const tree = firstConfiguration({}, parts.schema, ignore);
const [SERIES, STEPS] = [3 * Number(process.env.RUNS ?? 1), 50];
const author = { user: 'admin', source: 'netconf' };

const descendants = (cursor) =>
  cursor
    .children()
    .filter(({ origin }) => origin === 'stored')
    .flatMap((child) => [child, ...descendants(child)]);
const lines = (settings) =>
  [...settings]
    .map((each) => each.join(' '))
    .sort()
    .join('\n');

/** A random change, a deletion, the value of another leaf of the same kind, or a rollback. */
async function changeSomething({ device, simulator }, random) {
  const { behaviour, running } = device;
  const nodes = descendants(behaviour.stateOf(running).root).filter(({ schema }) => !schema.isKey);
  const node = random.pick(nodes);
  const twin = random.pick(nodes.filter((other) => other.schema === node.schema));
  const commit = (edit) =>
    atOnce(behaviour.applyChange({ edits: [edit] }, running, { author, action: 'edit' }));
  try {
    await random.pick([
      () => simulator.injector.inject('random', new Map([['seed', String(random.below(1e6))]]), author),
      () => commit(editAt(node.path, 'remove')),
      () => node.schema.kind === 'leaf' && commit(editAt(node.path, 'merge', twin.data)),
      () => atOnce(device.rollBack(1 + random.below(running.head.number), author)),
    ])();
  } catch (error) {
    if (!(error instanceof RpcError)) throw error;
  }
}

test('what a transaction sends to the switches is the difference between their whole configurations', async (t) => {
  let sent = 0;
  for (let series = 0; series < SERIES; series++) {
    const random = new Random(`${process.env.SEED ?? 1}-${series}`);
    const started = startDevice(t, { parts, tree });
    const { behaviour, running } = started.device;
    for (let step = 0; step < STEPS; step++) {
      const before = behaviour.stateOf(running);
      await changeSomething(started, random);
      const after = behaviour.stateOf(running);
      const transition = { before: before.root, after: after.root, operFlags: before.operFlags };
      const { changes } = atOnce(planChanges(transition, () => true));
      for (const name of valuesAt(after.root, 'devices/device/name')) {
        const held = atOnce(intendedSettings(before, name));
        for (const [path, [, value]] of changes.get(name) ?? []) {
          if (value === undefined) held.delete(path);
          else held.set(path, value);
          sent++;
        }
        t.is(
          lines(held),
          lines(atOnce(intendedSettings(after, name))),
          `${name} in series ${series}, step ${step}`,
        );
      }
    }
  }
  t.true(sent > 50);
});
