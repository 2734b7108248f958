import { type Dirent, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { compareStrings, getOrCreate } from '../../common/collections.js';
import { causeOf, UserError, type Warn } from '../../common/errors.js';
import { readTextFile } from '../../common/text-file.js';
import type { ModuleFile } from './module.js';
import { parseYang } from './parser.js';
import { adoptTailfActions } from './tailf.js';

const YANG_FILE = /^([^.][^@]*?)(?:@.*)?\.yang$/i;
/** NSO writes altered copies of a package's modules into `ncsc-out`. */
const SKIPPED_FOLDER = /^(?:\..*|node_modules|ncsc-out|__MACOSX)$/;

/** Finds and parses the files of modules, each at most once. */
export class ModuleFinder {
  private readonly parsed = new Map<string, ModuleFile>();
  /** Each place maps module names to files. An earlier place wins. */
  private readonly places: Map<string, string[]>[] = [];

  constructor(private readonly warn: Warn) {}

  /** The YANG files that a file or folder stands for. */
  static expand(path: string): string[] {
    if (!isFolder(path)) return [path];
    const files = yangFilesIn(path, true);
    if (files.length === 0) throw new UserError('holds no .yang file', { file: path });
    return files;
  }

  addModules(files: readonly ModuleFile[]): void {
    this.addPlace(files.map(({ name, root }) => [name, root.file]));
  }

  addFolder(folder: string): void {
    if (!isFolder(folder)) throw new UserError('is not a folder', { file: folder });
    this.addFiles(yangFilesIn(folder, true));
  }

  addNeighboursOf(files: readonly string[]): void {
    this.addFiles(
      [...new Set(files.map((file) => dirname(file)))].flatMap((folder) => yangFilesIn(folder, false)),
    );
  }

  /** The given revision, or else the newest one in the first place that has the module. */
  find(name: string, revision?: string): ModuleFile | undefined {
    for (const place of this.places) {
      const [best] = (place.get(name) ?? [])
        .map((path) => this.read(path))
        .filter((file) => file.name === name && (revision === undefined || file.revision === revision))
        .sort((a, b) => compareStrings(b.revision ?? '', a.revision ?? ''));
      if (best) return best;
    }
    return undefined;
  }

  read(path: string): ModuleFile {
    return getOrCreate(this.parsed, resolve(path), () => {
      const text = readTextFile(path, this.warn);
      const root = parseYang(text, path);
      adoptTailfActions(root);
      const revisions = root.all('revision').map(({ argument }) => argument);
      return { root, text, name: root.argument, revision: revisions.sort().at(-1) };
    });
  }

  private addFiles(paths: readonly string[]): void {
    this.addPlace(paths.map((path) => [YANG_FILE.exec(basename(path))?.[1] ?? '', path]));
  }

  private addPlace(files: readonly (readonly [name: string, path: string])[]): void {
    const place = new Map<string, string[]>();
    for (const [name, path] of files) getOrCreate(place, name, () => []).push(path);
    this.places.push(place);
  }
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch (error) {
    throw new UserError(`cannot be read: ${causeOf(error)}`, { file: path });
  }
}

function yangFilesIn(folder: string, recursive: boolean): string[] {
  let entries: Dirent[];
  try {
    entries = readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    throw new UserError(`cannot be read: ${causeOf(error)}`, { file: folder });
  }
  return entries
    .sort((a, b) => compareStrings(a.name, b.name))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (!entry.isDirectory()) return YANG_FILE.test(entry.name) ? [path] : [];
      return recursive && !SKIPPED_FOLDER.test(entry.name) ? yangFilesIn(path, true) : [];
    });
}
