import { cpSync, mkdirSync } from 'node:fs';
import { loadCertificate } from '../../src/http/certificate.js';
import { HostKeys } from '../../src/ssh/host-keys.js';
import { StateFolder } from '../../src/store/state-folder.js';
import { folderWith } from './files.js';

let made;

async function makeKeys() {
  const folder = new StateFolder(folderWith());
  await Promise.all([HostKeys.load(folder), loadCertificate(folder, '127.0.0.1')]);
  return folder.path;
}

/** Gives a new state the keys that all labs of a test file share. Making them is most of a lab's start. */
export async function withSharedKeys(state) {
  mkdirSync(state, { mode: 0o700 });
  cpSync(await (made ??= makeKeys()), state, { recursive: true });
  return state;
}
