import { availableParallelism, cpus, loadavg } from 'node:os';
import { Command } from 'commander';
import { integerOption } from '../../src/cli/options.js';
import { compare } from './compare.js';
import { controller } from './controller.js';
import { fairness } from './fairness.js';
import { fleet } from './fleet.js';
import { growth, million, vts } from './growth.js';
import { medianReport, render } from './report.js';
import { schema } from './schema.js';

const USUAL_PARTS = { compare, growth, vts, schema, fairness, fleet, controller };
const PARTS = { ...USUAL_PARTS, million };

const collect = (value, earlier) => [...earlier, value];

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
  .addOption(integerOption('--runs <count>', 'how many runs to take the median of', 1, 99).default(3))
  .option('--yang <path>', 'for schema: a YANG file or folder; may be repeated', collect, [])
  .option('--ned <package>', 'for schema: a NETCONF NED')
  .option(
    '--yang-path <dir>',
    'for schema: a folder that only supplies imports; may be repeated',
    collect,
    [],
  )
  .option('--lenient', 'for schema: take modules that break the rules of YANG')
  .option('--json', 'print JSON')
  .addHelpText(
    'after',
    `
Examples:
  npm run -s bench -- compare growth --json
  NETOPEER2=/opt/netopeer2 npm run bench -- compare --runs 1
  npm run bench -- schema --ned my-ned.tar.gz`,
  )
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
  `${machine.processor}, ${machine.cores} cores, load ${machine.load.toFixed(1)}, Node.js ${machine.node}${options.runs > 1 ? `, medians of ${options.runs} runs` : ''}\n`,
);

const reports = [];
const failures = [];
for (const part of names) {
  /** For each report of the part, its runs. */
  const runs = [];
  try {
    for (let run = 0; run < options.runs; run++) {
      let index = 0;
      for await (const report of PARTS[part](options)) (runs[index++] ??= []).push(report);
    }
  } catch (error) {
    failures.push({ part, message: error.message });
    console.error(`${part} failed: ${error.message}`);
  }
  for (const each of runs) {
    const report = { part, runs: each.length, ...medianReport(each) };
    reports.push(report);
    say(render(report));
  }
}
if (options.json) console.log(JSON.stringify({ machine, reports, failures }, undefined, 2));
const isMissed = reports.some(({ targets }) => targets.some(({ met }) => met === false));
process.exitCode = failures.length > 0 ? 2 : isMissed ? 1 : 0;
