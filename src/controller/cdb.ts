import { z } from 'zod';
import { UserError } from '../common/errors.js';
import { quote } from '../common/wording.js';
import { StateFolder } from '../store/state-folder.js';

const FORMAT = 1;

const recordShape = z.object({
  format: z.literal(FORMAT),
  hostKeys: z.array(z.object({ algorithm: z.string(), md5: z.string(), sha256: z.string() })),
  /** What was learnt from the device. With a NED there is none. */
  modules: z
    .object({
      files: z.record(z.string(), z.string()),
      features: z.record(z.string(), z.array(z.string()).readonly()),
    })
    .optional(),
  /** The copy of running, in XML. */
  config: z.string().optional(),
  /** Absent while the state of sync is unknown. */
  transactionId: z.string().optional(),
});

export type DeviceRecord = z.infer<typeof recordShape>;

/** What the controller knows of one device. It is one file, so the copy and its id change together. */
export class Cdb {
  private readonly folder: StateFolder;
  private readonly name: string;
  private current: DeviceRecord;

  constructor(path: string, device: string) {
    if (!/^\w[\w.-]*$/.test(device)) {
      throw new UserError(`${quote(device)} is no device name; use letters, digits, dots and hyphens`);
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
