import { UserError, type Warn } from '../common/errors.js';
import { openFiles, raiseOpenFiles } from '../common/open-files.js';
import { count } from '../common/wording.js';
import type { DeviceSpec } from './device-spec.js';

/** File descriptors to keep free for the database, the HTTPS port and a few of its clients. */
const SPARE_FILES = 16;

/** Refuses, before anything is made, a lab whose ports cannot all be open. */
export function checkPortQuota(
  specs: readonly DeviceSpec[],
  { httpPort, trace }: { readonly httpPort: number; readonly trace?: string | undefined },
  warn: Warn,
): void {
  const clashing = specs.find(({ port }) => port !== 0 && port === httpPort);
  if (clashing) {
    throw new UserError(`port ${httpPort} is that of ${clashing.name}; choose another --http-port`);
  }
  const files = openFiles();
  if (!files) return;
  const toListen = files.inUse + SPARE_FILES + specs.length;
  const toSync = toListen + specs.length * (trace === undefined ? 1 : 2);
  if (files.limit >= toSync) return;
  const devices = count(specs.length, 'device');
  const remedy = raiseOpenFiles(2 ** Math.ceil(Math.log2(toSync)));
  const shortage = `this process may open ${files.limit} files, which is too few`;
  if (files.limit < toListen) throw new UserError(`${shortage} for ${devices}; ${remedy}`);
  warn(`${shortage} to sync ${devices} at once; ${remedy}`);
}
