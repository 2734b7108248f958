import type { Work } from '../common/work.js';
import type { Author } from '../device/author.js';
import type { Device } from '../device/device.js';
import type { XmlTag } from '../xml/reader.js';
import { findOperation } from './dispatch.js';

/**
 * Throws unless the user may call an operation (RFC 8341 section 3.4.4). With an empty namespace, the name is that
 * of one of the server's own.
 */
export function* authorize(
  operation: Pick<XmlTag, 'name' | 'namespace'>,
  device: Device,
  author: Author,
): Work<void> {
  const reader = device.readerFor(author);
  const { permissions } = reader;
  if (!permissions) return;
  const { name, namespace } = operation;
  // An <action> only wraps the action that it names, which `callOperation` checks.
  if (name !== 'action') {
    permissions.checkRpc(name, namespace || findOperation(operation, device.model).namespace);
  }
  yield* reader.prepare();
}
