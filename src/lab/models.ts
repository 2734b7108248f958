import { resolve } from 'node:path';
import { getOrCreate } from '../common/collections.js';
import type { Warn } from '../common/errors.js';
import type { Branch } from '../data/tree/instance.js';
import { TRANSACTION_MODES } from '../device/commit/transaction-modes.js';
import type { DeviceModel } from '../device/model.js';
import type { CheckedModules } from '../yang/checked-modules.js';
import type { Schema } from '../yang/schema.js';
import { DEFAULTS } from './defaults.js';
import { firstConfiguration, loadDeviceModel, loadDeviceSchema, type ModelOptions } from './device-model.js';

/** A cache of schemas, device models and first configurations, so that devices with equal options share them. */
export class Models {
  private readonly schemas = new Map<string, Schema>();
  private readonly models = new Map<string, DeviceModel>();
  private readonly configurations = new Map<string, Branch>();

  /**
   * `newWarn` is called for each load, so that each has its own limit on the number of warnings shown. Those
   * about modules come as a summary, so they need no limit.
   */
  constructor(
    private readonly newWarn: () => Warn,
    private readonly unlimitedWarn?: Warn,
    private readonly checked?: CheckedModules,
  ) {}

  modelOf(options: ModelOptions): DeviceModel {
    const { autoConfig = false, operational, replies = [] } = options;
    const key = keyOf(
      options,
      autoConfig,
      absolute(operational),
      replies.map(absolute),
      options.stream ?? [],
    );
    return getOrCreate(this.models, key, () =>
      loadDeviceModel(options, this.newWarn(), this.schemaOf(options)),
    );
  }

  firstConfigurationOf(options: ModelOptions): Branch {
    const key = keyOf(options, absolute(options.config) ?? options.empty ?? false);
    // The list of errors that `--lenient` gives has a limit of its own.
    const warn = (options.lenient ? this.unlimitedWarn : undefined) ?? this.newWarn();
    return getOrCreate(this.configurations, key, () =>
      firstConfiguration(options, this.schemaOf(options), warn),
    );
  }

  private schemaOf(options: ModelOptions): Schema {
    const mode = TRANSACTION_MODES[options.transactionMode ?? DEFAULTS.transactionMode];
    return getOrCreate(this.schemas, keyOf(options), () =>
      loadDeviceSchema(options, mode, this.unlimitedWarn ?? this.newWarn(), this.checked),
    );
  }
}

/**
 * A cache key of every option that affects the schema, plus `more`. The transaction mode is one of them,
 * since it selects the protocol modules.
 */
function keyOf(options: ModelOptions, ...more: unknown[]): string {
  const { yang = [], ned, yangPath = [], disableFeature = [], exclude = [], lenient = false } = options;
  return JSON.stringify([
    yang.map(absolute),
    typeof ned === 'object' ? ned.modules : absolute(ned),
    yangPath.map(absolute),
    disableFeature.toSorted(),
    absolute(options.capabilities),
    exclude.toSorted(),
    lenient,
    options.nmda ?? false,
    options.nacm ?? false,
    options.transactionMode ?? DEFAULTS.transactionMode,
    ...more,
  ]);
}

function absolute(path: string | undefined): string | undefined {
  return path && resolve(path);
}
