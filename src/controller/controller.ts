import type { Warn } from '../common/errors.js';
import { formatEndpoint } from '../common/network.js';
import type { TextSource } from '../common/text-file.js';
import { atOnce } from '../common/work.js';
import { type Diff, diffTrees } from '../data/diff/diff.js';
import { patch } from '../data/diff/patch.js';
import { applyEdits } from '../data/edit/apply-edit.js';
import { editAt } from '../data/edit/edit.js';
import { writeBraces } from '../data/encoding/write-braces.js';
import type { Branch } from '../data/tree/instance.js';
import { EMPTY } from '../data/tree/tree.js';
import type { NetconfClient } from '../netconf/client/client.js';
import { AuthenticationError, type Endpoint, fetchHostKeys, inSession } from '../ssh/client.js';
import type { Fingerprint } from '../ssh/fingerprint.js';
import type { SchemaSources } from '../yang/load.js';
import type { Action, CommitFlag, DeviceManager } from './action.js';
import { Cdb } from './cdb.js';
import { DeviceCopy } from './device-copy.js';
import { failure, type Outcome, OutOfSync } from './outcome.js';
import { refuseOverwrites } from './overwrites.js';
import { RemoteDevice } from './remote-device.js';
import { readPartPath } from './user-edits.js';

export interface ControllerSettings {
  readonly device: string;
  readonly cdb: string;
  readonly endpoint: Endpoint;
  /** The NED's modules. If absent, the modules are downloaded from the device. */
  readonly ned?: SchemaSources | undefined;
  /** Whether to send `<validate>` before committing the candidate. */
  readonly validate: boolean;
}

/** A stand-in for NSO's device manager. It knows a device only through NETCONF. */
export class Controller implements DeviceManager {
  private readonly cdb: Cdb;
  private readonly copy: DeviceCopy;

  constructor(
    private readonly settings: ControllerSettings,
    warn: Warn,
  ) {
    this.cdb = new Cdb(settings.cdb, settings.device);
    this.copy = new DeviceCopy(this.cdb, settings.ned, warn);
  }

  perform(action: Action): Promise<Outcome> {
    switch (action.name) {
      case 'fetch-ssh-host-keys':
        return this.fetchSshHostKeys();
      case 'connect':
        return this.connect();
      case 'sync-from':
        return this.syncFrom();
      case 'partial-sync-from':
        return this.partialSyncFrom(action.paths);
      case 'check-sync':
        return this.checkSync();
      case 'compare-config':
        return this.compareConfig();
      case 'sync-to':
        return this.syncTo();
      case 'commit':
        return this.commit(action.changes, action.flags);
    }
  }

  fetchSshHostKeys(): Promise<Outcome> {
    return this.attempt('false', async () => {
      const hostKeys = await fetchHostKeys(this.settings.endpoint);
      const isSame = JSON.stringify(hostKeys) === JSON.stringify(this.cdb.record.hostKeys);
      this.cdb.update({ hostKeys });
      return { result: isSame ? 'unchanged' : 'updated', fingerprints: hostKeys };
    });
  }

  connect(): Promise<Outcome> {
    const { device, endpoint } = this.settings;
    const info = `(${endpoint.user}) Connected to ${device} - ${formatEndpoint(endpoint.host, endpoint.port)}`;
    return this.withDevice(() => Promise.resolve({ result: 'true', info }));
  }

  syncFrom(): Promise<Outcome> {
    return this.withDevice(async (remote, client) => {
      await this.copy.learn(client);
      // Read the id before the data. A change between the two reads then shows as out of sync, and is not
      // missed.
      const id = await remote.transactionId();
      this.copy.save(await remote.read(this.copy.schema), id);
      return { result: 'true' };
    });
  }

  /** Keeps the stored transaction id, because the rest of the copy is not refreshed. */
  partialSyncFrom(texts: readonly string[]): Promise<Outcome> {
    return this.withDevice(async (remote) => {
      const { schema, tree } = this.copy;
      const paths = texts.map((text) => readPartPath(schema, text));
      const found = atOnce(diffTrees(schema.root, EMPTY, await remote.read(schema, paths)));
      const emptied = atOnce(
        applyEdits(
          tree,
          paths.map((path) => editAt(path, 'remove')),
          'none',
        ),
      ).tree;
      this.copy.save(
        patch(emptied, found, () => undefined),
        this.cdb.record.transactionId,
      );
      return { result: 'true' };
    });
  }

  checkSync(): Promise<Outcome> {
    return this.withDevice(async (remote) => {
      const [got, expected] = [await remote.transactionId(), this.cdb.record.transactionId];
      if (got === undefined) return { result: 'unsupported' };
      if (expected === undefined) return { result: 'unknown' };
      return got === expected
        ? { result: 'in-sync' }
        : { result: 'out-of-sync', info: `got: ${got} expected: ${expected}` };
    });
  }

  compareConfig(): Promise<Outcome> {
    return this.withDevice(async (remote) => {
      const diff = this.diff(this.copy.tree, await remote.read(this.copy.schema));
      return diff.length === 0 ? { result: 'equal' } : { result: 'different', diff: [...writeBraces(diff)] };
    });
  }

  syncTo(): Promise<Outcome> {
    return this.withDevice(async (remote) => {
      const { schema, tree } = this.copy;
      this.copy.save(
        tree,
        await remote.commit(async () => this.diff(await remote.read(schema), tree), this.settings),
      );
      return { result: 'true' };
    });
  }

  /**
   * Commits to the copy and the device. With `no-overwrite`, it checks the data that the commit touches
   * instead of the transaction id.
   */
  commit(changes: TextSource, flags: readonly CommitFlag[] = []): Promise<Outcome> {
    return this.attempt('aborted', async () => {
      const { schema, tree: before } = this.copy;
      const after = this.copy.edited(before, changes);
      const diff = this.diff(before, after);
      if (diff.length === 0) return { result: 'no-modifications' };
      if (flags.includes('dry-run')) return { result: 'dry-run', diff: [...writeBraces(diff)] };
      const overwrite = !flags.includes('no-overwrite');
      const checksId = overwrite && !flags.includes('no-out-of-sync-check');
      return this.session(async (remote) => {
        const id = await remote.commit(async () => {
          if (
            checksId &&
            ![undefined, this.cdb.record.transactionId].includes(await remote.transactionId())
          ) {
            throw new OutOfSync();
          }
          if (!overwrite) refuseOverwrites(schema, before, await remote.read(schema), diff);
          return diff;
        }, this.settings);
        this.copy.save(after, checksId ? id : undefined);
        return { result: 'committed' };
      });
    });
  }

  private diff(before: Branch, after: Branch): Diff {
    return atOnce(diffTrees(this.copy.schema.root, before, after));
  }

  private withDevice(
    work: (remote: RemoteDevice, client: NetconfClient) => Promise<Outcome>,
  ): Promise<Outcome> {
    return this.attempt('false', () => this.session(work));
  }

  private attempt(onFailure: 'false' | 'aborted', work: () => Promise<Outcome>): Promise<Outcome> {
    return work().catch((error: unknown) => failure(this.settings.device, onFailure, error));
  }

  private session(work: (remote: RemoteDevice, client: NetconfClient) => Promise<Outcome>): Promise<Outcome> {
    const { hostKeys } = this.cdb.record;
    const checkHostKey = ({ sha256 }: Fingerprint): void => {
      if (hostKeys.some((known) => known.sha256 === sha256)) return;
      throw new AuthenticationError(hostKeys.length === 0 ? 'Unknown SSH host key' : 'SSH host key mismatch');
    };
    return inSession(this.settings.endpoint, checkHostKey, (client) =>
      work(new RemoteDevice(client), client),
    );
  }
}
