import { availableParallelism, cpus, loadavg } from 'node:os';
import { Command } from 'commander';
import { integerOption } from '../../src/cli/options.js';
import { compare } from './compare.js';
import { fairness } from './fairness.js';
import { fleet } from './fleet.js';
import { growth, million, vts } from './growth.js';
import { render } from './report.js';

const USUAL_PARTS = { compare, growth, vts, fairness, fleet };
const PARTS = { ...USUAL_PARTS, million };

const program = new Command('npm run bench --')
  .description('Measures vts-sim. Exits with 1 if a target is missed, and with 2 if a part fails.')
  .argument('[part...]', `any of ${Object.keys(PARTS).join(', ')} (default: all but million)`)
  .addOption(
    integerOption(
      '--entries <count>',
      'the largest size, in steps of 10000; the other sizes keep their proportion to it',
      10_000,
      1_000_000,
    ).default(100_000),
  )
  .addOption(integerOption('--devices <count>', 'the size of the fleet', 2, 10_000).default(1000))
  .option('--json', 'print JSON')
  .addHelpText('after', '\nExample:\n  npm run -s bench -- compare growth --json')
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2))
  .parse();

const options = program.opts();
const names = program.args.length > 0 ? program.args : Object.keys(USUAL_PARTS);
const unknown = names.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) {
  program.error(`error: there is no part '${unknown}'; choose from ${Object.keys(PARTS).join(', ')}`);
}
if (options.entries % 10_000 !== 0) program.error('error: --entries must be a multiple of 10000');

const machine = {
  processor: cpus()[0]?.model,
  cores: availableParallelism(),
  load: loadavg()[0],
  node: process.version,
};
const say = (text) => options.json || console.log(text);
say(
  `${machine.processor}, ${machine.cores} cores, load ${machine.load.toFixed(1)}, Node.js ${machine.node}\n`,
);

const reports = [];
const failures = [];
for (const part of names) {
  try {
    for await (const report of PARTS[part](options)) {
      reports.push({ part, ...report });
      say(render(report));
    }
  } catch (error) {
    failures.push({ part, message: error.message });
    console.error(`${part} failed: ${error.message}`);
  }
}
if (options.json) console.log(JSON.stringify({ machine, reports, failures }, undefined, 2));
const isMissed = reports.some(({ targets }) => targets.some(({ met }) => met === false));
process.exitCode = failures.length > 0 ? 2 : isMissed ? 1 : 0;
