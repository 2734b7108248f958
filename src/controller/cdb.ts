import { z } from 'zod';
import { UserError } from '../common/errors.js';
import { quote } from '../common/wording.js';
import { StateFolder } from '../store/state-folder.js';

const FORMAT = 2;
const FILE_NAME = /^(\w[\w.-]*)\.json$/;

export const modulesShape = z.object({
  files: z.record(z.string(), z.string()),
  features: z.record(z.string(), z.array(z.string()).readonly()),
});

const recordShape = z.object({
  format: z.literal([1, FORMAT]),
  /** Where the device was last reached. */
  address: z.object({ host: z.string(), port: z.int() }).optional(),
  hostKeys: z.array(z.object({ algorithm: z.string(), md5: z.string(), sha256: z.string() })),
  /** The digest under which `ModuleStore` has the device's modules. Absent if the user gave a NED. */
  moduleSet: z
    .string()
    .regex(/^[\da-f]{64}$/)
    .optional(),
  /** Format 1 has the modules themselves, in place of `moduleSet`. */
  modules: modulesShape.optional(),
  /** The copy of running, in XML. */
  config: z.string().optional(),
  /** The device's transaction id at the last sync. Absent if it is unknown whether the copy is in sync. */
  transactionId: z.string().optional(),
});

export type DeviceRecord = z.infer<typeof recordShape>;
export type Address = NonNullable<DeviceRecord['address']>;

/** The names of the devices in a `--cdb` folder, in natural order. */
export function devicesIn(path: string): string[] {
  return new StateFolder(path, '--cdb')
    .list()
    .flatMap((file) => FILE_NAME.exec(file)?.[1] ?? [])
    .sort(new Intl.Collator('en', { numeric: true }).compare);
}

/**
 * What the controller stores about one device, named after NSO's database, CDB. It is a single file, so that
 * the copy of running and its transaction id always change together.
 */
export class Cdb {
  private readonly folder: StateFolder;
  private readonly name: string;
  private current: DeviceRecord;

  constructor(path: string, device: string) {
    if (!FILE_NAME.test(`${device}.json`)) {
      throw new UserError(
        `${quote(device)} is not a valid device name; use letters, digits, dots and hyphens`,
      );
    }
    this.folder = new StateFolder(path, '--cdb');
    this.name = `${device}.json`;
    const text = this.folder.read(this.name);
    this.current = text === undefined ? { format: FORMAT, hostKeys: [] } : this.parse(text);
  }

  get file(): string {
    return this.folder.pathOf(this.name);
  }

  get record(): DeviceRecord {
    return this.current;
  }

  /** Resolves once the record is on disk. */
  async update(changes: Partial<DeviceRecord>): Promise<void> {
    this.current = { ...this.current, ...changes, format: FORMAT };
    this.folder.make();
    await this.folder.writeInBackground(this.name, `${JSON.stringify(this.current)}\n`);
  }

  private parse(text: string): DeviceRecord {
    try {
      return recordShape.parse(JSON.parse(text));
    } catch {
      throw new UserError('is damaged, or from a later vts-sim; move it away to start afresh', {
        file: this.file,
      });
    }
  }
}
