import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { gunzipSync } from 'node:zlib';
import type * as Tar from 'tar';
import { causeOf, errorCode, UserError } from '../common/errors.js';
import { filesIn, isFolder, reading, SKIPPED_FOLDER } from '../common/folders.js';
import { limits, pastLimit } from '../common/limits.js';
import { YANG_FILE } from '../yang/source/finder.js';
import type { NedPackage } from '../yang/source/ned-files.js';

const ARCHIVE = /^[^.].*\.(?:tar|tar\.gz|tgz)$/i;
const IN_SOURCE_FOLDER = /(?:^|[\\/])src[\\/]yang[\\/]/;
const META_DATA = /^package-meta-data\.xml(?:\.in)?$/;
const MAX_NESTING = 2;

/**
 * A built package keeps its modules in `src/yang`. Without that folder, all the YANG files are its modules.
 * An archive is only read into memory, so a path in it cannot write anywhere.
 */
export function readNedPackage(path: string): NedPackage {
  const contents = new Map<string, Buffer>();
  const unpacker = new Unpacker(contents);
  const unpackFile = (file: string): string[] =>
    unpacker.unpack(
      file,
      reading(file, () => readFileSync(file)),
      1,
    );
  let files = isFolder(path) ? filesIn(path, YANG_FILE, true) : unpackFile(path);
  const isSource = (file: string): boolean => IN_SOURCE_FOLDER.test(file.slice(path.length));
  if (isFolder(path) && !files.some(isSource)) {
    files = [...files, ...filesIn(path, ARCHIVE, true).flatMap(unpackFile)];
  }
  if (files.length === 0) {
    throw new UserError('holds no .yang file, so it is not a NETCONF NED', { file: path });
  }
  const modules = files.some(isSource) ? files.filter(isSource) : files;
  return { modules, others: files.filter((file) => !modules.includes(file)), contents };
}

/** The `package-meta-data.xml` of the package that was read from `path`, and the `.in` file that it is made from. */
export function metaDataFiles(path: string, { contents }: NedPackage): string[] {
  const packed = [...contents.keys()].filter((file) => META_DATA.test(basename(file)));
  return [...(isFolder(path) ? filesIn(path, META_DATA, true) : []), ...packed];
}

class Unpacker {
  private readonly tar = createRequire(import.meta.url)('tar') as typeof Tar;
  private budget = limits['archive-size'];

  constructor(private readonly contents: Map<string, Buffer>) {}

  /** Gives the names of its YANG files. Cisco's download may hold the package as an archive of its own. */
  unpack(archive: string, bytes: Buffer, nesting: number): string[] {
    const entries = this.entriesOf(archive, bytes);
    const files = entries.filter(([name]) => YANG_FILE.test(basename(name)));
    const metaData = entries.filter(([name]) => META_DATA.test(basename(name)));
    for (const [name, content] of [...files, ...metaData]) this.contents.set(name, content);
    const names = files.map(([name]) => name);
    if (nesting >= MAX_NESTING || names.some((name) => IN_SOURCE_FOLDER.test(name.slice(archive.length)))) {
      return names;
    }
    const archives = entries.filter(([name]) => ARCHIVE.test(basename(name)));
    return [...names, ...archives.flatMap(([name, content]) => this.unpack(name, content, nesting + 1))];
  }

  private entriesOf(archive: string, bytes: Buffer): [name: string, content: Buffer][] {
    const entries: [string, Buffer][] = [];
    const onReadEntry = (entry: Tar.ReadEntry): void => {
      const steps = entry.path.split('/').filter((step) => step !== '.' && step !== '');
      const name = steps.at(-1) ?? '';
      const isWanted =
        (YANG_FILE.test(name) || ARCHIVE.test(name) || META_DATA.test(name)) &&
        !steps.some((step) => SKIPPED_FOLDER.test(step));
      const pieces: Buffer[] = [];
      if (isWanted && entry.type.endsWith('File')) {
        entry.on('data', (piece) => pieces.push(piece));
        entry.on('end', () => entries.push([[archive, ...steps].join('/'), Buffer.concat(pieces)]));
      }
      entry.resume();
    };
    if (isZip(bytes)) {
      throw new UserError('is a zip archive; unzip it and give the folder', { file: archive });
    }
    try {
      const unpacked = isGzip(bytes)
        ? gunzipSync(bytes, { maxOutputLength: Math.max(1, this.budget) })
        : bytes;
      this.budget -= unpacked.length;
      // The tar parser would decompress a second layer by itself, and so bypass the size limit.
      if (isGzip(unpacked)) throw new Error('it is compressed twice');
      new this.tar.Parser({ strict: true, brotli: false, zstd: false, onReadEntry }).end(unpacked);
    } catch (error) {
      throw new UserError(problemOf(error), { file: archive });
    }
    return entries;
  }
}

function problemOf(error: unknown): string {
  const [code, cause] = [errorCode(error), causeOf(error)];
  if (code === 'ERR_BUFFER_TOO_LARGE') return pastLimit('archive-size', 'unpacks to more than %s');
  if (code === 'Z_BUF_ERROR' || cause.includes('Truncated input')) {
    return 'is an archive that is cut short; download or copy it again';
  }
  return code === 'TAR_BAD_ARCHIVE' || code === 'TAR_ENTRY_INVALID'
    ? 'is neither a folder nor a valid .tar.gz'
    : `is neither a folder nor a valid .tar.gz: ${cause}`;
}

function isZip(bytes: Buffer): boolean {
  return ['PK\x03\x04', 'PK\x05\x06'].includes(bytes.toString('latin1', 0, 4));
}

function isGzip(bytes: Buffer): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}
