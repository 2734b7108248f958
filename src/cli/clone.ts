import { join } from 'node:path';
import type { Command } from 'commander';
import { UserError } from '../common/errors.js';
import { formatEndpoint } from '../common/network.js';
import { count } from '../common/wording.js';
import { ConnectionError, RemoteError } from '../netconf/client/errors.js';
import type { Fingerprint } from '../ssh/fingerprint.js';
import { textOption } from './options.js';
import { examples, print, printJson, shellWord, warn } from './output.js';
import { endpointOf, remoteCommand, type RemoteOptions } from './remote.js';

interface Options extends RemoteOptions {
  readonly out: string;
  readonly fingerprint?: string;
}

export function addClone(program: Command): void {
  remoteCommand(program, 'clone', "save a device's modules and configuration, to serve its twin")
    .addOption(textOption('--out <dir>', 'a new folder').makeOptionMandatory())
    .addOption(textOption('--fingerprint <fingerprint>', 'the host key to expect, as SHA256:... or in MD5'))
    .addHelpText('after', examples('vts-sim clone --host 192.0.2.10 --out twin'))
    .action(clone);
}

async function clone(options: Options): Promise<void> {
  const { cloneDevice } = await import('../ned/clone.js');
  const { out, fingerprint: pinned } = options;
  const checkHostKey = ({ algorithm, sha256, md5 }: Fingerprint): void => {
    if (pinned === undefined) warn(`trusting the ${algorithm} host key ${sha256}; --fingerprint pins it`);
    else if (pinned !== sha256 && pinned.toLowerCase().replace(/^md5:/, '') !== md5) {
      throw new UserError(
        `the device's ${algorithm} host key is ${sha256}, and not the one in --fingerprint`,
      );
    }
  };
  const saved = await cloneDevice(endpointOf(options), checkHostKey, out, warn).catch((error: unknown) => {
    if (!(error instanceof ConnectionError || error instanceof RemoteError)) throw error;
    throw new UserError(`cannot clone ${formatEndpoint(options.host, options.port)}: ${error.message}`);
  });
  const serve = [
    '--yang',
    join(out, 'yang'),
    '--config',
    join(out, 'config.xml'),
    '--state',
    join(out, 'state'),
    ...saved.disabledFeatures.flatMap((feature) => ['--disable-feature', feature]),
  ];
  if (options.json) return printJson({ ...saved, serve });
  print([
    `Saved ${count(saved.files.length, 'YANG file')} and the configuration. To serve the twin:`,
    `  vts-sim serve ${serve.map(shellWord).join(' ')}`,
  ]);
}
