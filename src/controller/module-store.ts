import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { getOrCreate } from '../common/collections.js';
import { UserError, type Warn } from '../common/errors.js';
import { announcedModules, type AnnouncedModules } from '../netconf/client/announced-modules.js';
import type { NetconfClient } from '../netconf/client/client.js';
import { type DeviceModules, downloadModules, getSchema } from '../netconf/client/download-modules.js';
import { RemoteError } from '../netconf/client/errors.js';
import { StateFolder } from '../store/state-folder.js';
import { loadSchema, type SchemaSources } from '../yang/load.js';
import type { Schema } from '../yang/schema.js';
import { Cdb, devicesIn, modulesShape } from './cdb.js';
import { schemaOfModules } from './device-schema.js';

const SET_FILE = /^([\da-f]{64})\.json$/;

const ignore = (): void => undefined;
const digestOf = (text: string): string => createHash('sha256').update(text).digest('hex');

/** The modules of a controller's devices. Each set is downloaded, stored and compiled once, however many share it. */
export class ModuleStore {
  private readonly folder: StateFolder;
  /** The digest of the modules, by what a device announces. */
  private readonly downloads = new Map<string, Promise<string>>();
  private readonly unsaved = new Map<string, DeviceModules>();
  private readonly schemas = new Map<string, Schema>();
  private compiledNed: Schema | undefined;

  constructor(
    private readonly cdb: string,
    private readonly ned: SchemaSources | undefined,
    private readonly warn: Warn,
  ) {
    this.folder = new StateFolder(join(cdb, 'modules'), '--cdb');
  }

  /** The modules that the user gave, which take the place of every device's own. */
  get nedSchema(): Schema | undefined {
    return this.ned && (this.compiledNed ??= loadSchema(this.ned, ignore));
  }

  /** Gets a device's modules, unless another device announced the same. Returns their digest. */
  async learn(client: NetconfClient): Promise<string> {
    const announced = await announcedModules(client);
    const key = await identify(client, announced);
    for (let shared = this.downloads.get(key); shared; shared = this.downloads.get(key)) {
      // A download that fails on another device says nothing about this one.
      const digest = await shared.catch(() => undefined);
      if (digest !== undefined) return digest;
    }
    const download = this.download(client, announced).catch((error: unknown) => {
      this.downloads.delete(key);
      throw error;
    });
    this.downloads.set(key, download);
    return download;
  }

  /** Takes modules into memory, and returns their digest. */
  add(modules: DeviceModules): string {
    const digest = digestOf(JSON.stringify(modules));
    this.unsaved.set(digest, modules);
    return digest;
  }

  /** Writes the modules to disk, which must happen before a device's record refers to them. */
  save(digest: string): void {
    const modules = this.unsaved.get(digest);
    if (!modules) return;
    const text = JSON.stringify(modules);
    this.folder.make();
    if (this.folder.read(`${digest}.json`) !== text) this.folder.write(`${digest}.json`, text);
    this.unsaved.delete(digest);
  }

  /** The digests of the sets on disk. */
  stored(): string[] {
    return this.folder.list().flatMap((file) => SET_FILE.exec(file)?.[1] ?? []);
  }

  /** Removes those of `digests` that no device uses. */
  dropUnused(digests: readonly string[]): void {
    if (digests.length === 0) return;
    const unused = new Set(digests);
    for (const device of devicesIn(this.cdb)) {
      if (unused.size === 0) return;
      try {
        unused.delete(new Cdb(this.cdb, device).record.moduleSet ?? '');
      } catch (error) {
        // A record that cannot be read may use any of them.
        if (error instanceof UserError) return;
        throw error;
      }
    }
    for (const digest of unused) {
      this.folder.remove(`${digest}.json`);
      // A device that announces these modules later must get them anew.
      this.downloads.clear();
    }
  }

  schemaOf(digest: string, warn: Warn = ignore): Schema {
    return getOrCreate(this.schemas, digest, () =>
      schemaOfModules(this.unsaved.get(digest) ?? this.read(digest), warn),
    );
  }

  private async download(client: NetconfClient, announced: AnnouncedModules): Promise<string> {
    const digest = this.add(await downloadModules(client, this.warn, announced));
    this.schemaOf(digest, this.warn);
    return digest;
  }

  private read(digest: string): DeviceModules {
    const name = `${digest}.json`;
    const text = this.folder.read(name);
    if (text !== undefined && digestOf(text) === digest) return modulesShape.parse(JSON.parse(text));
    throw new UserError('is missing or damaged; run sync-from', { file: this.folder.pathOf(name) });
  }
}

/** A text that is equal for devices with equal modules. Only its source can identify a module with no revision. */
async function identify(client: NetconfClient, announced: AnnouncedModules): Promise<string> {
  const sources: unknown[] = [];
  for (const [name, { revision }] of announced) {
    if (revision !== undefined) continue;
    sources.push(
      await getSchema(client, name, '').catch((error: unknown) => {
        if (!(error instanceof RemoteError)) throw error;
      }),
    );
  }
  return digestOf(JSON.stringify([[...announced], sources]));
}
