import { UserError, type Warn } from '../common/errors.js';
import { count, listing } from '../common/wording.js';
import { atOnce } from '../common/work.js';
import { loadWhatCompiles, packageOf } from '../controller/device-schema.js';
import { RemoteDevice } from '../controller/remote-device.js';
import { writeXml } from '../data/encoding/write-xml.js';
import { openTree } from '../data/tree/accessible-tree.js';
import type { Branch } from '../data/tree/instance.js';
import { validateTree } from '../data/validate/validate.js';
import { conventionsOf } from '../device/behaviour/conventions.js';
import { TRANSACTION_MODES, type TransactionModeName } from '../device/commit/transaction-modes.js';
import { DEFAULTS } from '../lab/defaults.js';
import { deviceSchemaSources } from '../lab/device-model.js';
import { transactionModeOf } from '../netconf/capabilities.js';
import { type DeviceModules, downloadModules } from '../netconf/client/download-modules.js';
import { type CheckHostKey, type Endpoint, inSession } from '../ssh/client.js';
import { vtsBehaviour } from '../vts/behaviour.js';
import { NETCONF_NAMESPACE } from '../xml/namespaces.js';
import { loadSchema } from '../yang/load.js';
import type { Schema } from '../yang/schema.js';
import { featuresNotAmong, moduleNameOf } from '../yang/source/selection.js';
import { OutputFolder } from './output-folder.js';

const WHOLE_REPLY = 'left-out/get-config.xml';

const ignore = (): void => undefined;

interface Compiled {
  readonly schema: Schema;
  /** The YANG files that compiled. */
  readonly files: readonly string[];
  readonly lenient: boolean;
}

export interface Clone {
  readonly files: readonly string[];
  /** Files that `serve` would refuse. They are saved under `left-out`. */
  readonly leftOut: readonly string[];
  readonly disabledFeatures: readonly string[];
  /** Whether `serve` needs `--lenient`, for the modules or for the configuration. */
  readonly lenient: boolean;
  /** The mode that comes nearest to the device's hello. */
  readonly transactionMode: TransactionModeName;
}

/** Saves a device's modules and running configuration for `serve`. It sends nothing but reads. */
export async function cloneDevice(
  endpoint: Endpoint,
  checkHostKey: CheckHostKey,
  out: string,
  warn: Warn,
): Promise<Clone> {
  const folder = new OutputFolder(out);
  // Compiling a vendor's modules can take minutes, and a device drops a client that is silent for so long.
  // So the modules and the configuration are read in a session each.
  const { modules, capabilities } = await inSession(endpoint, checkHostKey, async (client) => ({
    modules: await downloadModules(client, warn),
    capabilities: client.capabilities,
  }));
  // Which NETCONF capabilities the clone has depends on the simulator's options, not on the original device.
  const features = { ...modules.features };
  delete features['ietf-netconf'];
  const { schema, files, lenient } = compileModules({ ...modules, features }, warn);
  const tree = await inSession(endpoint, checkHostKey, (client) =>
    readRunning(new RemoteDevice(client), schema, folder, warn),
  );
  const errors = atOnce(validateTree(schema, tree));
  if (errors.length === 0) errors.push(...atOnce(conventionsOf(schema, vtsBehaviour(schema)).check(tree)));
  const [error] = errors;
  if (error) {
    warn(
      `the device's configuration breaks a constraint (${count(errors.length, 'error')}), so serve needs --lenient: ${error.describe()}`,
    );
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
    disabledFeatures: featuresNotAmong(schema.modules.all, features),
    transactionMode: transactionModeOf(capabilities) ?? DEFAULTS.transactionMode,
    lenient: lenient || error !== undefined,
  };
}

/** Gives the data that fits the modules. If there is other data, it saves the whole reply too. */
async function readRunning(
  device: RemoteDevice,
  schema: Schema,
  folder: OutputFolder,
  warn: Warn,
): Promise<Branch> {
  const { tree, errors } = await device.readWhatFits(schema);
  const [misfit] = errors;
  if (misfit) {
    folder.write(WHOLE_REPLY, `${await device.readAsConfig('running')}\n`, 0o600);
    warn(
      `data that does not fit the modules is left out of config.xml (${count(errors.length, 'error')}), and ${WHOLE_REPLY} has all that the device gave: ${misfit.describe()}`,
    );
  }
  return tree;
}

/** Compiles as `serve --yang` will: by the rules of YANG if that works, and otherwise as `--lenient` does. */
function compileModules({ files, features }: DeviceModules, warn: Warn): Compiled {
  const ned = packageOf(files);
  const sources = {
    ...deviceSchemaSources({ ned }, TRANSACTION_MODES[DEFAULTS.transactionMode], warn),
    enabledFeatures: features,
    strictNed: true,
  };
  try {
    return { schema: loadSchema(sources, ignore), files: ned.modules, lenient: false };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
  }
  const schema = loadWhatCompiles(sources, ignore);
  const loaded = new Set(schema.modules.all.flatMap(({ units }) => units.map(({ name }) => name)));
  const isLoaded = (file: string): boolean => loaded.has(moduleNameOf(file));
  const dropped = ned.modules.filter((file) => !isLoaded(file));
  if (dropped.length > 0) {
    warn(`a module of the device is left out, since it does not compile: ${listing(dropped)}`);
  }
  return { schema, files: ned.modules.filter(isLoaded), lenient: true };
}
