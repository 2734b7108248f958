import { join } from 'node:path';
import type { Command } from 'commander';
import { count } from '../common/wording.js';
import { DEFAULTS } from '../lab/defaults.js';
import { textOption } from './options.js';
import { examples, print, printJson, shellWord, warn } from './output.js';
import {
  cannot,
  endpointOf,
  fingerprintOption,
  remoteCommand,
  type RemoteOptions,
  trustOnFirstUse,
} from './remote.js';

interface Options extends RemoteOptions {
  readonly out: string;
  readonly fingerprint?: string;
}

export function addClone(program: Command): void {
  remoteCommand(program, 'clone', "save a device's modules and configuration, so that serve can simulate it")
    .addOption(textOption('--out <dir>', 'a new folder').makeOptionMandatory())
    .addOption(fingerprintOption())
    .addHelpText('after', examples('vts-sim clone --host 192.0.2.10 --out twin'))
    .action(clone);
}

async function clone(options: Options): Promise<void> {
  const { cloneDevice } = await import('../ned/clone.js');
  const { out, fingerprint } = options;
  const saved = await cloneDevice(endpointOf(options), trustOnFirstUse(fingerprint), out, warn).catch(
    cannot('clone', options),
  );
  const serve = [
    '--yang',
    join(out, 'yang'),
    '--config',
    join(out, 'config.xml'),
    '--state',
    join(out, 'state'),
    ...saved.disabledFeatures.flatMap((feature) => ['--disable-feature', feature]),
    ...(saved.lenient ? ['--lenient'] : []),
    ...(saved.transactionMode === DEFAULTS.transactionMode
      ? []
      : ['--transaction-mode', saved.transactionMode]),
  ];
  if (options.json) return printJson({ ...saved, serve });
  print([
    `Saved ${count(saved.files.length, 'YANG file')} and the configuration. To serve the twin:`,
    `  vts-sim serve ${serve.map(shellWord).join(' ')}`,
  ]);
}
