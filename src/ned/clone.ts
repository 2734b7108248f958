import type { Warn } from '../common/errors.js';
import { atOnce } from '../common/work.js';
import { compileDeviceModules } from '../controller/device-schema.js';
import { RemoteDevice } from '../controller/remote-device.js';
import { writeXml } from '../data/encoding/write-xml.js';
import { openTree } from '../data/tree/accessible-tree.js';
import { validateTree } from '../data/validate/validate.js';
import { TRANSACTION_MODES } from '../device/commit/transaction-modes.js';
import { DEFAULTS } from '../lab/defaults.js';
import { loadDeviceSchema } from '../lab/device-model.js';
import { downloadModules } from '../netconf/client/download-modules.js';
import { type CheckHostKey, type Endpoint, inSession } from '../ssh/client.js';
import { NETCONF_NAMESPACE } from '../xml/namespaces.js';
import { OutputFolder } from './output-folder.js';

export interface Clone {
  readonly files: readonly string[];
  /** Files that `serve` would refuse. They are saved under `left-out`. */
  readonly leftOut: readonly string[];
  readonly disabledFeatures: readonly string[];
}

/** Saves a device's modules and running configuration for `serve`. It sends nothing but reads. */
export function cloneDevice(
  endpoint: Endpoint,
  checkHostKey: CheckHostKey,
  out: string,
  warn: Warn,
): Promise<Clone> {
  const folder = new OutputFolder(out);
  return inSession(endpoint, checkHostKey, async (client) => {
    const modules = await downloadModules(client, warn);
    // Which NETCONF capabilities the clone has depends on the simulator's options, not on the original
    // device.
    const features = { ...modules.features };
    delete features['ietf-netconf'];
    const { schema, files, disabledFeatures } = compileDeviceModules(
      { ...modules, features },
      (ned, disableFeature) =>
        loadDeviceSchema(
          { ned, disableFeature },
          TRANSACTION_MODES[DEFAULTS.transactionMode],
          () => undefined,
        ),
      warn,
    );
    const tree = await new RemoteDevice(client).read(schema);
    const [error] = atOnce(validateTree(schema, tree));
    if (error) {
      warn(`the device's configuration breaks its own modules, so serve will refuse it: ${error.describe()}`);
    }

    for (const [name, text] of Object.entries(modules.files)) {
      folder.write(`${files.includes(name) ? 'yang' : 'left-out'}/${name}`, text);
    }
    const xml = [...writeXml(openTree(schema, tree))].join('');
    // Readable by its owner only, since it may contain the device's passwords.
    folder.write('config.xml', `<config xmlns="${NETCONF_NAMESPACE}">${xml}</config>\n`, 0o600);
    return {
      files,
      leftOut: Object.keys(modules.files).filter((name) => !files.includes(name)),
      disabledFeatures,
    };
  });
}
