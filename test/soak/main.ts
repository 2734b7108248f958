import { Command } from 'commander';
import { integerOption } from '../../src/cli/options.js';
import { scoped } from '../support/scope.js';
import { levelOf, OPERATIONS_TO_LEVEL } from './level.js';
import { Violation } from './model.js';
import { soak } from './soak.js';

/** All in the warm-up, so that one process lives through the windows that are compared. */
const KILLS_AT = [0.05, 0.1, 0.15, 0.2];
const FIGURES = { memoryMb: 'memory', stateMb: 'state folder' };

const { json, ...plan } = new Command('npm run soak --')
  .description('Checks a long run of mixed operations against a model. Exits with 1 if the server fails it.')
  .option('--seed <text>', 'fixes what each session does', '1')
  .addOption(integerOption('--operations <count>', 'how many in all', 100, 1e8).default(OPERATIONS_TO_LEVEL))
  .addOption(integerOption('--sessions <count>', 'how many at once', 1, 500).default(50))
  .option('--json', 'print JSON')
  .addHelpText('after', '\nExample:\n  npm run -s soak -- --seed 7 --operations 5000')
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2))
  .parse()
  .opts();

const megabytes = (value) => `${value.toFixed(1)} MB`;
let shownTwentieths = 0;

function showProgress({ share, memoryMb, stateMb }) {
  if (Math.floor(share * 20) <= shownTwentieths) return;
  shownTwentieths = Math.floor(share * 20);
  console.error(`${shownTwentieths * 5}%: memory ${megabytes(memoryMb)}, state folder ${megabytes(stateMb)}`);
}

function show({ outcomes, faults, cutOff, kills, count, patches, levels }) {
  console.table(outcomes);
  const added = Object.entries(faults).map(([kind, times]) => `${times} ${kind}`);
  console.log(`faults: ${added.join(', ')}; they cut off ${cutOff} sessions`);
  console.log(`the subscribers applied ${patches} patches`);
  console.log(`nothing was lost through ${kills} kills, and the counter stands at ${count}`);
  if (!levels) return console.log(`sizes are judged only from ${OPERATIONS_TO_LEVEL} operations`);
  for (const [figure, { early, late, isLevel }] of Object.entries(levels)) {
    const verdict = isLevel === undefined ? 'not measured' : isLevel ? 'level' : 'GROWING';
    console.log(`${FIGURES[figure]}: ${megabytes(early)} after warm-up, ${megabytes(late)} late: ${verdict}`);
  }
}

try {
  const result = await scoped((t) => soak(t, { ...plan, killsAt: KILLS_AT, onSample: showProgress }));
  const levels =
    plan.operations >= OPERATIONS_TO_LEVEL
      ? Object.fromEntries(Object.keys(FIGURES).map((figure) => [figure, levelOf(result.samples, figure)]))
      : undefined;
  if (json) console.log(JSON.stringify({ ...plan, ...result, levels }, undefined, 2));
  else show({ ...result, levels });
  process.exitCode = Object.values(levels ?? {}).some(({ isLevel }) => isLevel === false) ? 1 : 0;
} catch (error) {
  const isViolation = error instanceof Violation;
  if (json && isViolation) console.log(JSON.stringify({ ...plan, violation: error.message }, undefined, 2));
  console.error(`${isViolation ? `with seed ${plan.seed}` : 'the soak could not run'}: ${error.message}`);
  process.exitCode = isViolation ? 1 : 2;
}
