import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** The resident memory of a process and its peak, in MB. Both are NaN on a system without `/proc`. */
export function memoryOf(pid) {
  const status = existsSync('/proc/self') ? readFileSync(`/proc/${pid}/status`, 'utf8') : '';
  const megabytes = (field) => Number(new RegExp(`${field}:\\s+(\\d+)`).exec(status)?.[1]) / 1024;
  return { resident: megabytes('VmRSS'), peak: megabytes('VmHWM') };
}

/** The CPU time of a process, and that of its children that have ended, in ms. NaN without `/proc`. */
export function cpuTimeOf(pid) {
  const stat = existsSync('/proc/self') ? readFileSync(`/proc/${pid}/stat`, 'utf8') : '';
  // proc(5): fields 14 to 17, in hundredths of a second. Field 2 is a name in brackets, which may have spaces.
  const [user, system, childUser, childSystem] = stat
    .replace(/^.*\) /s, '')
    .split(' ')
    .slice(11)
    .map(Number);
  return { own: (user + system) * 10, children: (childUser + childSystem) * 10 };
}

/** In MB. */
export function sizeOfFolder(folder) {
  const sizeOf = (name) => statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0;
  return readdirSync(folder, { recursive: true }).reduce((sum, name) => sum + sizeOf(name), 0) / 2 ** 20;
}
