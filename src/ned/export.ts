import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { filesIn } from '../common/folders.js';
import { VTS_MODULES } from '../vts/files.js';
import { YANG_FILE } from '../yang/source/finder.js';
import { OutputFolder } from './output-folder.js';

const ARCHIVED_FOLDER = 'vts-sim-ned';

const SCRIPT = `#!/bin/sh
# Builds the NED. Source NSO's ncsrc first.
set -e
cd "$(dirname "$0")"
ncs-make-package --netconf-ned yang --dest vts-sim --no-java --no-python --build --package-version 2.6 vts-sim
echo "Put $PWD/vts-sim among NSO's packages, and run: packages reload"
`;

/** Writes the VTS modules, without those that NSO brings itself, and gives the names of the files. */
export function exportNed(out: string): string[] {
  const folder = new OutputFolder(out);
  const names = filesIn(VTS_MODULES, YANG_FILE, false).map((file) => {
    folder.write(`yang/${basename(file)}`, readFileSync(file));
    return `yang/${basename(file)}`;
  });
  folder.write('build.sh', SCRIPT, 0o755);
  return [...names, 'build.sh'];
}

/** The same files as a .tar.gz. */
export async function exportNedArchive(): Promise<Uint8Array<ArrayBuffer>> {
  const { create } = await import('tar');
  const cwd = mkdtempSync(join(tmpdir(), 'vts-sim-ned-'));
  try {
    exportNed(join(cwd, ARCHIVED_FOLDER));
    return new Uint8Array(await create({ cwd, gzip: true, portable: true }, [ARCHIVED_FOLDER]).concat());
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
