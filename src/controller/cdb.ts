import { z } from 'zod';
import { UserError } from '../common/errors.js';
import { quote } from '../common/wording.js';
import { StateFolder } from '../store/state-folder.js';

const FORMAT = 1;

const recordShape = z.object({
  format: z.literal(FORMAT),
  hostKeys: z.array(z.object({ algorithm: z.string(), md5: z.string(), sha256: z.string() })),
  /** The modules that were downloaded from the device. Absent if the user gave a NED. */
  modules: z
    .object({
      files: z.record(z.string(), z.string()),
      features: z.record(z.string(), z.array(z.string()).readonly()),
    })
    .optional(),
  /** The copy of running, in XML. */
  config: z.string().optional(),
  /** The device's transaction id at the last sync. Absent if it is unknown whether the copy is in sync. */
  transactionId: z.string().optional(),
});

export type DeviceRecord = z.infer<typeof recordShape>;

/**
 * What the controller stores about one device, named after NSO's database, CDB. It is a single file, so that
 * the copy of running and its transaction id always change together.
 */
export class Cdb {
  private readonly folder: StateFolder;
  private readonly name: string;
  private current: DeviceRecord;

  constructor(path: string, device: string) {
    if (!/^\w[\w.-]*$/.test(device)) {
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

  update(changes: Partial<DeviceRecord>): void {
    this.current = { ...this.current, ...changes };
    this.folder.make();
    this.folder.write(this.name, `${JSON.stringify(this.current)}\n`);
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
