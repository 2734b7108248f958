import { join } from 'node:path';
import type { Command } from 'commander';
import { formatLocation } from '../common/errors.js';
import { option, textOption } from './options.js';
import { ANSWER_IS_NO } from './exit-status.js';
import { examples, print, printJson, shellWord, warn } from './output.js';
import { Progress, QUIET_MILLISECONDS } from './progress.js';
import {
  cannot,
  endpointOf,
  fingerprintOption,
  remoteCommand,
  type RemoteOptions,
  trustOnFirstUse,
} from './remote.js';

interface Options extends RemoteOptions {
  readonly fingerprint?: string;
  readonly device?: string;
  readonly extract?: string;
  readonly partial?: boolean;
  readonly strict?: boolean;
}

/** A shorter replay is over before anyone needs to see its progress. */
const MANY_REQUESTS = 200;

export function addReplay(program: Command): void {
  remoteCommand(
    program,
    'replay',
    "send a trace's requests to a device, and report the replies that differ; this writes to the device",
  )
    .argument(
      '<trace>',
      "NSO's pretty or raw trace (raw is inferred), or a file or folder from serve --trace",
    )
    .addOption(fingerprintOption())
    .addOption(textOption('--device <name>', 'whose requests to take, if the trace is of several devices'))
    .addOption(
      textOption('--extract <dir>', "send nothing, and save the trace's first full configuration there"),
    )
    .addOption(option('--partial', 'accept a trace that is cut short'))
    .addOption(option('--strict', 'also compare the wording and the error-info of errors'))
    .addHelpText(
      'after',
      `\nEvery edit and commit in the trace is made again, and nothing is undone. Replay against a lab only.\n${examples(
        'vts-sim replay netconf-vts0.trace --extract seed',
        'vts-sim serve --config seed/config.xml --state seed/state',
        'vts-sim replay netconf-vts0.trace',
      )}`,
    )
    .action((path: string, options: Options) =>
      options.extract === undefined ? replayTrace(path, options) : extract(path, options.extract, options),
    );
}

async function replayTrace(path: string, options: Options): Promise<void> {
  const { readTrace } = await import('../replay/trace/trace.js');
  const { replay } = await import('../replay/replay.js');
  const { renderReport } = await import('../replay/report.js');
  const progress = new Progress('requests', QUIET_MILLISECONDS);
  const report = await replay(readTrace(path, options, warn), {
    endpoint: endpointOf(options),
    checkHostKey: trustOnFirstUse(options.fingerprint),
    strict: options.strict === true,
    warn,
    progress(done, total) {
      if (total >= MANY_REQUESTS) progress.show(done, total);
    },
  })
    .catch(cannot('replay against', options))
    .finally(() => progress.stop());
  if (options.json) printJson(report);
  else print(renderReport(report));
  if (report.differing.length > 0) process.exitCode = ANSWER_IS_NO;
}

async function extract(path: string, folder: string, options: Options): Promise<void> {
  const { readTrace } = await import('../replay/trace/trace.js');
  const { extractConfig } = await import('../replay/extract.js');
  const saved = extractConfig(readTrace(path, options, warn), folder, warn);
  const serve = ['--config', saved.config, '--state', join(folder, 'state')];
  if (options.json) return printJson({ ...saved, serve });
  print([
    `Saved the configuration that was read at ${formatLocation(saved.from)}. To serve it:`,
    `  vts-sim serve ${serve.map(shellWord).join(' ')}`,
  ]);
}
