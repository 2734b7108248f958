import { createHash } from 'node:crypto';
import type { Device } from '../device/device.js';

/** For an ETag that changes with the transaction id, and does not show that id to a user from whom it is hidden. */
export function opaqueTagOf({ running }: Device): string {
  return createHash('sha256').update(running.head.id).digest('hex').slice(0, 16);
}
