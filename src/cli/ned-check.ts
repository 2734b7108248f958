import type { Command } from 'commander';
import { UserError } from '../common/errors.js';
import { saveJunit } from './junit/save.js';
import { integerOption, listOption, option, textOption } from './options.js';
import { ANSWER_IS_NO, COULD_NOT_RUN } from './exit-status.js';
import { complain, examples, print, printJson, warn } from './output.js';
import {
  cannot,
  endpointOf,
  fingerprintOption,
  remoteCommand,
  type RemoteOptions,
  trustOnFirstUse,
} from './remote.js';

interface Options extends RemoteOptions {
  readonly write?: boolean;
  readonly strict?: boolean;
  readonly fingerprint?: string;
  readonly yangPath: readonly string[];
  readonly validate: boolean;
  readonly seed: number;
  readonly junit?: string;
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export function addNedCheck(ned: Command): void {
  remoteCommand(ned, 'check', 'say whether a NED works with a device')
    .argument('<package>', 'a NETCONF NED, as a folder or .tar.gz')
    .addOption(
      option('--write', 'also write each configurable node, read it back and undo it; for lab devices'),
    )
    .addOption(option('--strict', 'fail on warnings too'))
    .addOption(fingerprintOption())
    .addOption(listOption('--yang-path <dir>', 'a folder that only supplies imports'))
    .addOption(option('--no-validate', 'do not send <validate> before a commit; use this for netconfd'))
    .addOption(integerOption('--seed <number>', 'chooses the values to write', 0, 2 ** 32 - 1).default(1))
    .addOption(textOption('--junit <file>', 'also write a JUnit report'))
    .addHelpText(
      'after',
      examples(
        'vts-sim ned check ned',
        'vts-sim ned check my-ned.tar.gz --host 192.0.2.10 --port 830 --write',
      ),
    )
    .action(check);
}

async function check(path: string, options: Options): Promise<void> {
  const [{ checkNed }, { renderReport }, { nedCheckSuite }, { Progress }] = await Promise.all([
    import('../ned/check/check.js'),
    import('../ned/check/render.js'),
    import('./junit/ned-check-suite.js'),
    import('./progress.js'),
  ]);
  const { yangPath, seed, validate, junit } = options;
  const progress = new Progress('nodes tried');
  const interruption = new AbortController();
  const interrupt = (): void => {
    progress.stop();
    complain('stopping as soon as the last write is undone');
    interruption.abort();
  };
  let isWriting = false;
  const onProgress = (done: number, total: number): void => {
    // Before the first write, a signal may simply end the process. After it, we must undo the write first.
    // That holds for a second signal too, because npx forwards each signal and so it arrives twice.
    if (!isWriting) for (const signal of SIGNALS) process.on(signal, interrupt);
    isWriting = true;
    progress.show(done, total);
  };
  const write = options.write ? { seed, validate, signal: interruption.signal, onProgress } : undefined;
  const settings = {
    endpoint: endpointOf(options),
    checkHostKey: trustOnFirstUse(options.fingerprint),
    yangPath,
    strict: options.strict,
    write,
  };
  const report = await checkNed(path, settings, warn)
    .catch(cannot('check', options))
    .finally(() => progress.stop());

  const { ok, coverage } = report;
  if (!ok) process.exitCode = coverage?.stopped === undefined ? ANSWER_IS_NO : COULD_NOT_RUN;
  if (coverage?.restored === false) complain('RUNNING IS NOT AS IT WAS AT THE START; the report says where');
  if (options.json) printJson(report);
  else print(renderReport(report));
  if (junit === undefined) return;
  await saveJunit(junit, [nedCheckSuite(report)]).catch((error: unknown) => {
    if (!(error instanceof UserError)) throw error;
    // The report is already on standard output. Throwing would print a second JSON document after it.
    complain(error.message);
    process.exitCode = COULD_NOT_RUN;
  });
}
