import { basename, dirname, resolve } from 'node:path';
import { compareStrings, getOrCreate } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { filesIn, isFolder } from '../../common/folders.js';
import { readTextFile } from '../../common/text-file.js';
import type { Diagnostics } from './diagnostics.js';
import type { ModuleFile } from './module.js';
import { parseYang, withLegalCharacters } from './parser.js';
import { YangError } from './statement.js';
import { adoptTailfActions } from './tailf.js';

/** RFC 7950 section 5.2: the name of the module, and perhaps its revision. */
export const YANG_FILE = /^([^.][^@]*?)(?:@(.*))?\.yang$/i;

/** Finds and parses the files of modules, each at most once. */
export class ModuleFinder {
  private readonly parsed = new Map<string, ModuleFile | YangError>();
  private readonly preferred = new Map<string, ModuleFile>();
  /** The search path. Each location maps module names to files, and an earlier location wins. */
  private readonly searchPath: Map<string, string[]>[] = [];

  /** `contents` has the bytes of files that are not on disk. */
  constructor(
    private readonly diagnostics: Diagnostics,
    private readonly contents?: ReadonlyMap<string, Buffer>,
  ) {}

  get names(): string[] {
    return this.searchPath.flatMap((location) => [...location.keys()]);
  }

  /** `files` are found by the name of their module, and `paths` by the name of the file. */
  addModules(files: readonly ModuleFile[], paths: readonly string[]): void {
    this.addLocation([...files.map(({ name, root }) => [name, root.file] as const), ...paths.map(withName)]);
  }

  /** Makes this the file that is found for its module, unless another revision is asked for. */
  prefer(file: ModuleFile): void {
    this.preferred.set(file.name, file);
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
    const preferred = this.preferred.get(name);
    if (preferred && (revision === undefined || revision === preferred.revision)) return preferred;
    for (const location of this.searchPath) {
      const results = (location.get(name) ?? []).map((path) => this.parse(path));
      const files = results.flatMap((result) => (result instanceof YangError ? [] : result));
      const error = results.find((result) => result instanceof YangError);
      if (error && files.length === 0) throw error;
      const [best] = files
        .filter((file) => file.name === name && (revision === undefined || file.revision === revision))
        .sort((a, b) => compareStrings(b.revision ?? '', a.revision ?? ''));
      if (best) return best;
    }
    return undefined;
  }

  read(path: string): ModuleFile {
    const result = this.parse(path);
    if (result instanceof YangError) throw result;
    return result;
  }

  addFiles(paths: readonly string[]): void {
    this.addLocation(paths.map(withName));
  }

  private parse(path: string): ModuleFile | YangError {
    const { diagnostics, contents } = this;
    return getOrCreate(this.parsed, contents?.has(path) ? path : resolve(path), () => {
      const text = readTextFile(path, (warning) => diagnostics.note(warning, 'style'), contents?.get(path));
      try {
        const harmless: YangError[] = [];
        const root = parseYang(text, path, (error) => harmless.push(error));
        diagnostics.watch(root);
        for (const error of harmless) diagnostics.report(error, 'accepted');
        adoptTailfActions(root);
        const revisions = root.all('revision').map(({ argument }) => argument);
        return {
          root,
          text: harmless.length > 0 ? withLegalCharacters(text) : text,
          name: root.argument,
          revision: revisions.sort().at(-1),
        };
      } catch (error) {
        if (error instanceof YangError) return error;
        throw error;
      }
    });
  }

  private addLocation(files: readonly (readonly [name: string, path: string])[]): void {
    const location = new Map<string, string[]>();
    for (const [name, path] of files) getOrCreate(location, name, () => []).push(path);
    this.searchPath.push(location);
  }
}

function withName(path: string): readonly [name: string, path: string] {
  return [YANG_FILE.exec(basename(path))?.[1] ?? '', path];
}
