import { causeOf, UserError } from '../common/errors.js';
import type { Log } from '../common/log.js';
import { checkStored } from '../device/datastores/check-stored.js';
import { Device, type DeviceParts } from '../device/device.js';
import type { DeviceModel } from '../device/model.js';
import { Database } from '../store/database.js';
import { SchemaMismatch } from '../store/decode-diff.js';
import { Journal, type StoredDevice } from '../store/journal.js';
import type { StateFolder } from '../store/state-folder.js';
import type { DeviceSpec } from './device-spec.js';
import type { Models } from './models.js';

export interface FleetMember {
  readonly plan: DeviceSpec;
  readonly device: Device;
  readonly journal: Journal;
  /** Whether this start made it. */
  readonly isNew: boolean;
}

/** The devices of a lab in their database. Those that the state holds and no plan names are left alone. */
export class Fleet {
  private constructor(
    readonly members: readonly FleetMember[],
    private readonly database: Database,
  ) {}

  /** If it throws, the state is closed again and has no more devices than it had. */
  static async open(
    plans: readonly DeviceSpec[],
    models: Models,
    folder: StateFolder,
    log: Log,
  ): Promise<Fleet> {
    // Bad modules are refused before a state is made, and a state that does not fit before it is written to.
    const modelled = plans.map((plan): [DeviceSpec, DeviceModel] => [plan, models.modelOf(plan)]);
    const database = Database.open(folder);
    const members: FleetMember[] = [];
    const found = modelled.map(([plan, model]) => {
      const { name } = plan;
      const parts = { ...model, name, log, journal: new Journal(database, name, model.schema) };
      return { plan, parts, stored: loadStored(parts, database, folder) };
    });
    try {
      // One write to the disk, in place of one for each device.
      database.transaction(() => {
        for (const { plan, parts, stored } of found) {
          const device = stored
            ? new Device(parts, stored)
            : Device.create(parts, models.firstConfigurationOf(plan));
          members.push({ plan, device, journal: parts.journal, isNew: !stored });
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

  /** A device that never served is erased, so that the next attempt can still choose its configuration. */
  async close({ hasServed }: { hasServed: boolean }): Promise<void> {
    const { members, database } = this;
    try {
      await Promise.all(members.map(({ device }) => device.stop()));
      database.transaction(() => {
        for (const { device, journal, isNew } of members) {
          if (hasServed) journal.compact(device.running.head.number, device.running.tree);
          else if (isNew) journal.erase();
        }
      });
    } finally {
      database.close();
    }
  }
}

function loadStored(
  { name, schema, journal }: DeviceParts,
  database: Database,
  folder: StateFolder,
): StoredDevice | undefined {
  try {
    const stored = journal.load();
    if (stored) checkStored(schema, stored);
    return stored;
  } catch (error) {
    database.abandon();
    if (!(error instanceof SchemaMismatch)) {
      throw new UserError(`the state ${folder.path} cannot be read: ${causeOf(error)}`);
    }
    const remedy = `serve ${name} with the modules that it was made with, or choose another --state`;
    throw new UserError(
      `the state ${folder.path} does not fit the loaded modules: ${error.message}; ${remedy}`,
    );
  }
}
