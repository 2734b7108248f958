import { causeOf, UserError } from '../common/errors.js';
import type { Log } from '../common/log.js';
import type { RpcError } from '../data/rpc-error.js';
import type { ControlledUsers } from '../device/access/access-control.js';
import { checkStored } from '../device/datastores/check-stored.js';
import { Device, type DeviceParts } from '../device/device.js';
import type { DeviceModel } from '../device/model.js';
import { SUBSCRIBED_NOTIFICATIONS } from '../netconf/notifications/dynamic/modules.js';
import { Database } from '../store/database.js';
import { SchemaMismatch } from '../store/decode-diff.js';
import { Journal, type StoredDevice } from '../store/journal.js';
import { SimulatorTable } from '../store/simulator-table.js';
import type { StateFolder } from '../store/state-folder.js';
import { splitPrefix } from '../yang/source/statement.js';
import type { DeviceSpec } from './device-spec.js';
import type { Models } from './models.js';

export interface FleetMember {
  readonly spec: DeviceSpec;
  readonly device: Device;
  readonly journal: Journal;
  readonly table: SimulatorTable;
  /** True if this start created the device. */
  readonly isNew: boolean;
}

/** The devices of a lab, and their database. Stored devices that this lab does not name are left untouched. */
export class Fleet {
  private constructor(
    readonly members: readonly FleetMember[],
    private readonly database: Database,
  ) {}

  /** If it throws, the state is closed again and has no more devices than it had. */
  static async open(
    specs: readonly DeviceSpec[],
    models: Models,
    folder: StateFolder,
    log: Log,
    users?: ControlledUsers,
  ): Promise<Fleet> {
    // Modules are loaded before the state is created, and stored devices are checked before anything is
    // written.
    const modelled = specs.map((spec): [DeviceSpec, DeviceModel] => [spec, models.modelOf(spec)]);
    const database = Database.open(folder);
    const members: FleetMember[] = [];
    const found = modelled.map(([spec, model]) => {
      const { name } = spec;
      const parts = { ...model, name, log, users, journal: new Journal(database, name, model.schema) };
      return { spec, parts, ...loadStored(parts, database, folder) };
    });
    try {
      // One transaction, so that there is one write to disk and not one for each device.
      database.transaction(() => {
        for (const { spec, parts, stored, errors } of found) {
          const device = stored
            ? new Device(parts, stored, errors)
            : Device.create(parts, models.firstConfigurationOf(spec));
          const table = new SimulatorTable(database, spec.name, parts.schema, log);
          members.push({ spec, device, journal: parts.journal, table, isNew: !stored });
        }
      });
    } catch (error) {
      await Promise.all(members.map(({ device }) => device.stop()));
      database.close();
      if (error instanceof UserError) throw error;
      throw new UserError(`the state ${folder.path} cannot be written: ${causeOf(error)}`);
    }
    return new Fleet(members, database);
  }

  /** Until this is called, the next start takes the new devices for new again, and `--config` still applies to them. */
  markServed(): void {
    this.database.transaction(() => {
      for (const { journal, isNew } of this.members) if (isNew) journal.markServed();
    });
  }

  async close(): Promise<void> {
    const { members, database } = this;
    try {
      await Promise.all(members.map(({ device }) => device.stop()));
    } finally {
      database.close();
    }
  }
}

function loadStored(
  parts: DeviceParts,
  database: Database,
  folder: StateFolder,
): { stored: StoredDevice | undefined; errors: RpcError[] } {
  try {
    const stored = parts.journal.load();
    return { stored, errors: stored ? checkStored(parts, stored) : [] };
  } catch (error) {
    database.abandon();
    if (!(error instanceof SchemaMismatch)) {
      throw new UserError(`the state ${folder.path} cannot be read: ${causeOf(error)}`);
    }
    throw new UserError(
      `the state ${folder.path} does not fit the loaded modules: ${error.message}; ${remedyFor(error, parts)}`,
    );
  }
}

function remedyFor({ topLevelName = '' }: SchemaMismatch, { name, nacm, nmda }: DeviceParts): string {
  const [module, node] = splitPrefix(topLevelName);
  const option =
    (module === 'ietf-netconf-acm' && !nacm && '--nacm') ||
    (module === SUBSCRIBED_NOTIFICATIONS && !nmda && '--nmda');
  return option
    ? `serve ${name} with ${option}, and delete /${node} before you turn that off`
    : `serve ${name} with the modules that it was made with, or choose another --state`;
}
