import { cpSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { loadCertificate } from '../../src/http/certificate.js';
import { HostKeys } from '../../src/ssh/host-keys.js';
import { StateFolder } from '../../src/store/state-folder.js';

/**
 * Among the compiled tests, so that the keys go whenever those are compiled again. The benchmark and the soak run
 * from the sources, where git ignores this folder.
 */
const KEYS = `${dirname(fileURLToPath(import.meta.url))}/keys`;
let made;

async function makeKeys() {
  if (existsSync(KEYS)) return;
  const folder = new StateFolder(mkdtempSync(KEYS));
  await Promise.all([HostKeys.load(folder), loadCertificate(folder, '127.0.0.1')]);
  try {
    renameSync(folder.path, KEYS);
  } catch {
    // Another test file was quicker.
    rmSync(folder.path, { recursive: true });
  }
}

/** Gives a new state the keys that all tests share. Making them is most of a lab's start. */
export async function withSharedKeys(state) {
  await (made ??= makeKeys());
  mkdirSync(state, { mode: 0o700 });
  cpSync(KEYS, state, { recursive: true });
  return state;
}
