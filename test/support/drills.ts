import { newLabs } from '../../src/drill/lab-provider.js';
import { readDrill } from '../../src/drill/read-drill.js';
import { runDrill } from '../../src/drill/run.js';
import { builtInRunner } from '../../src/drill/runners/automatic.js';
import { findDrills } from '../../src/drill/shipped.js';
import { strictLog } from './device.js';
import { fileWith, folderWith } from './files.js';

const refuse = (warning) => {
  throw new Error(warning);
};

export const shipped = (name) => readDrill(findDrills(name)[0], refuse);
export const drillOf = (text) => readDrill(fileWith('d.yaml', text), refuse);

const OPTIONS = { host: '127.0.0.1', port: 0, httpPort: 0, user: 'admin', password: 'admin' };
const internalErrors = [];
/** One for all drills, since each lab of a provider takes over the keys of the last, which are slow to make. */
const provideLab = newLabs(OPTIONS, folderWith(), strictLog({ fail: (error) => internalErrors.push(error) }));

/** Plays a drill in this process, by default with the built-in controller. */
export function play(
  t,
  drill,
  createRunner = (drillLab, controller) => builtInRunner(drillLab, controller, folderWith(), refuse),
) {
  return runDrill(drill, {
    provideLab,
    createRunner,
    createExtraRunner: (drillLab, controller, index) =>
      builtInRunner(drillLab, controller, folderWith(), refuse, index),
    onSay: () => undefined,
    onStep: () => undefined,
    signal: new AbortController().signal,
  }).finally(() => internalErrors.splice(0).forEach((error) => t.fail(error)));
}

/** How a drill ended: its verdict, and the step that failed with what was expected and got. */
export function ending({ verdict, reason, steps }) {
  const { step, mismatches: [first] = [] } = steps.at(-1) ?? {};
  return first
    ? `${step}: expected ${first.expected}, got ${first.got}`
    : [verdict, reason].filter(Boolean).join(': ');
}
