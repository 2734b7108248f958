import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { UserError } from '../common/errors.js';
import { ModuleStore } from '../controller/module-store.js';
import { type LabProvider, newLabs, runningLab } from '../drill/lab-provider.js';
import { readDrills } from '../drill/read-drill.js';
import { type DrillReport, runDrill, type RunOptions } from '../drill/run.js';
import type { RunnerFactory } from '../drill/runners/action-runner.js';
import { builtInRunner, nsoRunner } from '../drill/runners/automatic.js';
import { manualRunner } from '../drill/runners/manual.js';
import { atTerminal, type Terminal } from '../drill/runners/terminal.js';
import { findDrills, shippedDrills } from '../drill/shipped.js';
import { endLines, stepLines, totalLine } from '../drill/transcript.js';
import { readPem } from '../http/certificate.js';
import { DEFAULTS, type ModuleOptions } from '../lab/defaults.js';
import { connect, type ControlOptions } from './connection.js';
import { drillSuite } from './junit/drill-suite.js';
import { saveJunit } from './junit/save.js';
import { createLog } from './log.js';
import { ANSWER_IS_NO, COULD_NOT_RUN } from './exit-status.js';
import { print, printJson, warn } from './output.js';

export interface DrillOptions extends ControlOptions, ModuleOptions {
  readonly all?: boolean;
  readonly junit?: string;
  readonly running?: boolean;
  readonly host: string;
  readonly port?: number;
  readonly manual?: boolean;
  readonly nso?: string;
  readonly nsoDevice?: string;
  readonly nsoUser: string;
  readonly nsoPassword: string;
  readonly nsoCa?: string;
  readonly nsoInsecure?: boolean;
}

export async function runDrills(words: readonly string[], options: DrillOptions): Promise<void> {
  const files = new Set([...(options.all ? shippedDrills() : []), ...words.flatMap(findDrills)]);
  if (files.size === 0) throw new UserError('name a drill, or give --all; vts-sim drill list shows them');
  const drills = readDrills(files, warn);
  const say = options.json ? (): void => undefined : print;
  const interruption = new AbortController();
  const { signal } = interruption;
  for (const name of ['SIGINT', 'SIGTERM']) process.on(name, () => interruption.abort());

  const scratch = mkdtempSync(join(tmpdir(), 'vts-sim-drill-'));
  const reports: DrillReport[] = [];
  try {
    const runOptions: RunOptions = {
      provideLab: await labProviderOf(options, scratch),
      createRunner: runnerFactoryOf(options, scratch, signal),
      createExtraRunner: (drillLab, controller, index) =>
        builtInRunner(drillLab, controller, scratch, warn, index),
      onSay: (text) =>
        say(
          text
            .trimEnd()
            .split('\n')
            .map((line) => `  # ${line}`),
        ),
      onStep: (step) => say(stepLines(step)),
      signal,
    };
    for (const drill of drills) {
      if (!signal.aborted) say([`${drill.name}: ${drill.title}`]);
      const report = await runDrill(drill, runOptions);
      reports.push(report);
      if (report.verdict !== 'skipped' || !signal.aborted) say([...endLines(report), '']);
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
    if (options.manual) process.stdin.destroy();
  }

  if (options.json) printJson({ drills: reports });
  else print([totalLine(reports)]);
  if (options.junit !== undefined) await saveJunit(options.junit, [drillSuite(reports)]);
  const verdicts = new Set(reports.map(({ verdict }) => verdict));
  if (verdicts.has('failed')) process.exitCode = ANSWER_IS_NO;
  else if (verdicts.has('error') || !verdicts.has('passed') || signal.aborted) {
    process.exitCode = COULD_NOT_RUN;
  }
  // Exit explicitly, since an interrupted request may still wait for its reply and keep Node running.
  if (signal.aborted) process.stdout.write('', () => process.exit());
}

async function labProviderOf(options: DrillOptions, scratch: string): Promise<LabProvider> {
  if (!options.running) {
    const needsKnownPort = options.manual === true || options.nso !== undefined;
    const port = options.port ?? (needsKnownPort ? DEFAULTS.port : 0);
    return newLabs({ ...options, port, httpPort: 0 }, scratch, createLog('error', false));
  }
  const lab = connect(options);
  const { name, lastChange } = await lab.deviceStatus();
  const device = options.device === undefined ? '' : ` --device ${name}`;
  warn(
    `each drill resets ${name}; vts-sim rollback --to ${lastChange.number}${device} brings its configuration back`,
  );
  return runningLab(lab, options, new ModuleStore(scratch, undefined, warn));
}

function runnerFactoryOf(options: DrillOptions, scratch: string, signal: AbortSignal): RunnerFactory {
  const { nso: url, nsoUser: user, nsoPassword: password, nsoCa, nsoInsecure: insecure, nsoDevice } = options;
  if (options.manual) return manualRunner(atTerminal(terminal(signal)), nsoDevice, warn);
  if (url === undefined) return (drillLab, controller) => builtInRunner(drillLab, controller, scratch, warn);
  const ca = nsoCa === undefined ? nsoCa : readPem(nsoCa, warn);
  return nsoRunner({ url, user, password, ca, insecure }, nsoDevice, warn);
}

function terminal(signal: AbortSignal): Terminal {
  const answers = createInterface({ input: process.stdin, signal })[Symbol.asyncIterator]();
  return {
    tell: (lines) => print(lines.map((line) => `  ${line}`)),
    async ask(prompt) {
      process.stdout.write(`  ${prompt}${process.stdin.isTTY ? '' : '\n'}`);
      const answer = await answers.next();

      return answer.done ? undefined : answer.value;
    },
  };
}
