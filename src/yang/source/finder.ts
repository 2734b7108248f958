import { basename, dirname, resolve } from 'node:path';
import { compareStrings, getOrCreate } from '../../common/collections.js';
import { UserError, type Warn } from '../../common/errors.js';
import { filesIn, isFolder } from '../../common/folders.js';
import { readTextFile } from '../../common/text-file.js';
import type { ModuleFile } from './module.js';
import { parseYang } from './parser.js';
import { adoptTailfActions } from './tailf.js';

/** RFC 7950 section 5.2: the name of the module, and perhaps its revision. */
export const YANG_FILE = /^([^.][^@]*?)(?:@(.*))?\.yang$/i;

/** Finds and parses the files of modules, each at most once. */
export class ModuleFinder {
  private readonly parsed = new Map<string, ModuleFile>();
  /** The search path. Each location maps module names to files, and an earlier location wins. */
  private readonly searchPath: Map<string, string[]>[] = [];

  /** `contents` has the bytes of files that are not on disk. */
  constructor(
    private readonly warn: Warn,
    private readonly contents?: ReadonlyMap<string, Buffer>,
  ) {}

  addModules(files: readonly ModuleFile[]): void {
    this.addLocation(files.map(({ name, root }) => [name, root.file]));
  }

  addFolder(folder: string): void {
    if (!isFolder(folder)) throw new UserError('is not a folder', { file: folder });
    this.addFiles(filesIn(folder, YANG_FILE, true));
  }

  addNeighboursOf(files: readonly string[]): void {
    this.addFiles(
      [...new Set(files.map((file) => dirname(file)))].flatMap((folder) => filesIn(folder, YANG_FILE, false)),
    );
  }

  /** The given revision, or else the newest one in the first location that has the module. */
  find(name: string, revision?: string): ModuleFile | undefined {
    for (const location of this.searchPath) {
      const [best] = (location.get(name) ?? [])
        .map((path) => this.read(path))
        .filter((file) => file.name === name && (revision === undefined || file.revision === revision))
        .sort((a, b) => compareStrings(b.revision ?? '', a.revision ?? ''));
      if (best) return best;
    }
    return undefined;
  }

  read(path: string): ModuleFile {
    return getOrCreate(this.parsed, this.contents?.has(path) ? path : resolve(path), () => {
      const text = readTextFile(path, this.warn, this.contents?.get(path));
      const root = parseYang(text, path);
      adoptTailfActions(root);
      const revisions = root.all('revision').map(({ argument }) => argument);
      return { root, text, name: root.argument, revision: revisions.sort().at(-1) };
    });
  }

  addFiles(paths: readonly string[]): void {
    this.addLocation(paths.map((path) => [YANG_FILE.exec(basename(path))?.[1] ?? '', path]));
  }

  private addLocation(files: readonly (readonly [name: string, path: string])[]): void {
    const location = new Map<string, string[]>();
    for (const [name, path] of files) getOrCreate(location, name, () => []).push(path);
    this.searchPath.push(location);
  }
}
