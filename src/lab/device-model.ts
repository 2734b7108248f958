import type { Warn } from '../common/errors.js';
import { atOnce } from '../common/work.js';
import { loadConfigFile, loadStateFile } from '../data/files/data-file.js';
import { warnOfFindings } from '../data/files/lenient.js';
import { replaceClearText } from '../data/tailf/clear-text.js';
import type { Branch } from '../data/tree/instance.js';
import { EMPTY } from '../data/tree/tree.js';
import { validateTree } from '../data/validate/validate.js';
import { conventionsOf } from '../device/behaviour/conventions.js';
import {
  TRANSACTION_MODES,
  type TransactionMode,
  type TransactionModeName,
} from '../device/commit/transaction-modes.js';
import type { DeviceModel } from '../device/model.js';
import { loadReplies } from '../device/operations/replies.js';
import { impliesNmda, protocolModules, unsupportedFeatures } from '../netconf/capabilities.js';
import {
  SUBSCRIBED_NOTIFICATIONS,
  UNSUPPORTED_SUBSCRIPTION_FEATURES,
} from '../netconf/notifications/dynamic/modules.js';
import { checkStreamName } from '../netconf/notifications/stream.js';
import { vtsBehaviour } from '../vts/behaviour.js';
import { DEMO_FABRIC, VTS_MODULES } from '../vts/files.js';
import type { CheckedModules } from '../yang/checked-modules.js';
import { givenModuleNames, loadSchema, type SchemaSources } from '../yang/load.js';
import type { Schema } from '../yang/schema.js';
import { readCapabilitiesFile, transactionModeIn } from './capabilities-file.js';
import { DEFAULTS, hasOwnModules, type ModuleOptions } from './defaults.js';
import { readNedPackage } from './ned-package.js';

/** What a device is made of, and the configuration that it starts with. */
export interface ModelOptions extends ModuleOptions {
  readonly transactionMode?: TransactionModeName | undefined;
  readonly autoConfig?: boolean | undefined;
  readonly operational?: string | undefined;
  readonly replies?: readonly string[] | undefined;
  readonly stream?: readonly string[] | undefined;
  readonly config?: string | undefined;
  readonly empty?: boolean | undefined;
}

/** Where the user's modules come from, and how they are loaded. */
export function schemaSourcesOf(options: ModuleOptions, warn: Warn): SchemaSources {
  const { yang = [], ned, capabilities } = options;
  return {
    paths: hasOwnModules(options) ? yang : [VTS_MODULES],
    ned: typeof ned === 'string' ? readNedPackage(ned) : ned,
    importPaths: options.yangPath ?? [],
    disabledFeatures: options.disableFeature ?? [],
    lenient: options.lenient,
    capabilities: capabilities === undefined ? undefined : readCapabilitiesFile(capabilities, warn),
    exclude: options.exclude,
    summarizeWarnings: !options.allWarnings,
  };
}

/** Compiles the device's modules with the NETCONF protocol modules. */
export function loadDeviceSchema(
  options: ModuleOptions,
  mode: TransactionMode,
  warn: Warn,
  checked?: CheckedModules,
): Schema {
  return loadSchema({ ...deviceSchemaSources(options, mode, warn), checked }, warn);
}

/** The device's modules together with the NETCONF protocol modules. */
export function deviceSchemaSources(
  options: ModuleOptions,
  mode: TransactionMode,
  warn: Warn,
): SchemaSources {
  const sources = schemaSourcesOf(options, warn);
  const given = givenModuleNames(sources);
  const nmda = options.nmda === true || impliesNmda(given);
  const disabledFeatures = [
    ...unsupportedFeatures(mode),
    // The user's own copy keeps its features, since their configuration may have nodes that depend on them.
    ...(nmda && !given.includes(SUBSCRIBED_NOTIFICATIONS) ? UNSUPPORTED_SUBSCRIPTION_FEATURES : []),
    ...(sources.disabledFeatures ?? []),
  ];
  const standardModules = protocolModules({ ...options, mode, nmda });
  return { ...sources, standardModules, disabledFeatures };
}

export function hasNmda({ modules }: Schema): boolean {
  return modules.named('ietf-netconf-nmda')?.implemented ?? false;
}

/** Pass `compiled` if the schema for these options is already compiled. */
export function loadDeviceModel(options: ModelOptions, warn: Warn, compiled?: Schema): DeviceModel {
  const { transactionMode = DEFAULTS.transactionMode, operational, replies = [] } = options;
  const mode = TRANSACTION_MODES[transactionMode];
  const announced = options.capabilities === undefined ? undefined : transactionModeIn(options.capabilities);
  if (announced && announced !== transactionMode && transactionMode === DEFAULTS.transactionMode) {
    warn(
      `--capabilities picks only the modules; to commit as that device does, add --transaction-mode ${announced}`,
    );
  }
  const schema = compiled ?? loadDeviceSchema(options, mode, warn);
  return {
    schema,
    mode,
    modeName: transactionMode,
    behaviour: vtsBehaviour(schema),
    autoConfig: options.autoConfig ?? false,
    nmda: hasNmda(schema),
    nacm: options.nacm ?? false,
    lenient: options.lenient ?? false,
    operational:
      operational === undefined ? EMPTY : loadStateFile(operational, schema, warn, schema.root, options),
    replies: loadReplies(replies, schema, warn),
    streams: (options.stream ?? []).map(checkStreamName),
  };
}

export function firstConfiguration(options: ModelOptions, schema: Schema, warn: Warn): Branch {
  const file = options.config ?? (options.empty || hasOwnModules(options) ? undefined : DEMO_FABRIC);
  if (file !== undefined) {
    const tree = loadConfigFile(
      file,
      schema,
      warn,
      conventionsOf(schema, vtsBehaviour(schema), options.nacm),
      options,
    );
    return atOnce(replaceClearText(schema, EMPTY, tree));
  }
  const errors = atOnce(validateTree(schema, EMPTY));
  if (options.lenient) {
    const findings = errors.map((error) => ({ error, line: undefined, isLeftOut: false }));
    warnOfFindings('the empty configuration', findings, options, warn);
  } else if (errors[0]) {
    warn(
      `the device starts empty, and without --lenient its first change must fix this: ${errors[0].describe()}`,
    );
  }
  return EMPTY;
}
