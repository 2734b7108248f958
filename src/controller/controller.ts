import type { Warn } from '../common/errors.js';
import { formatEndpoint } from '../common/network.js';
import { writeBraces } from '../data/encoding/write-braces.js';
import { type Endpoint, fetchHostKeys } from '../ssh/client.js';
import type { Action, CommitFlag, DeviceManager } from './action.js';
import { type Address, Cdb } from './cdb.js';
import { CommitFile } from './commit/commit-file.js';
import { planSyncTo } from './commit/plan.js';
import { commitFile, transact } from './commit/transaction.js';
import { type CommonSettings, ManagedDevice } from './managed-device.js';
import { ModuleStore } from './module-store.js';
import { failure, type Outcome, withoutDevices } from './outcome.js';
import { withParts } from './parts.js';
import type { RemoteDevice } from './remote-device.js';
import { type EditSource, readPartPath } from './user-edits.js';

export interface ControllerSettings extends CommonSettings {
  readonly device: string;
  /** The device and the login to it, or how to get them from the address that is remembered. */
  readonly endpoint: Endpoint | ((remembered: Address | undefined) => Endpoint);
}

/** A stand-in for NSO's device manager, towards one device. It knows the device only through NETCONF. */
export class Controller implements DeviceManager {
  readonly device: ManagedDevice;

  constructor(
    private readonly settings: ControllerSettings,
    private readonly warn: Warn,
    modules: ModuleStore = new ModuleStore(settings.cdb, settings.ned, warn),
  ) {
    const { device, endpoint } = settings;
    const cdb = new Cdb(settings.cdb, device);
    const resolved = typeof endpoint === 'function' ? endpoint(cdb.record.address) : endpoint;
    this.device = new ManagedDevice(device, cdb, resolved, modules, warn);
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
    const { cdb, endpoint, address } = this.device;
    return this.attempt(async () => {
      const hostKeys = await fetchHostKeys(endpoint);
      const isSame = JSON.stringify(hostKeys) === JSON.stringify(cdb.record.hostKeys);
      await cdb.update({ hostKeys, address });
      return { result: isSame ? 'unchanged' : 'updated', fingerprints: hostKeys };
    });
  }

  connect(): Promise<Outcome> {
    const { name, endpoint } = this.device;
    const info = `(${endpoint.user}) Connected to ${name} - ${formatEndpoint(endpoint.host, endpoint.port)}`;
    return this.withDevice(() => Promise.resolve({ result: 'true', info }));
  }

  syncFrom(): Promise<Outcome> {
    const { copy } = this.device;
    return this.withDevice(async (remote) => {
      await copy.learn(remote.client);
      await copy.save(...(await remote.readWithId(copy.schema)));
      return { result: 'true' };
    });
  }

  /** Erases the stored transaction id, because the copy now mixes data of two times. */
  partialSyncFrom(texts: readonly string[]): Promise<Outcome> {
    const { copy } = this.device;
    return this.withDevice(async (remote) => {
      const { schema, tree } = copy;
      const paths = texts.map((text) => readPartPath(schema, text));
      await copy.save(withParts(schema, tree, await remote.read(schema, paths), paths), undefined);
      return { result: 'true' };
    });
  }

  checkSync(): Promise<Outcome> {
    return this.withDevice(async (remote) => {
      const [got, expected] = [await remote.transactionId(), this.device.cdb.record.transactionId];
      if (got === undefined) return { result: 'unsupported' };
      if (expected === undefined) return { result: 'unknown' };
      return got === expected
        ? { result: 'in-sync' }
        : { result: 'out-of-sync', info: `got: ${got} expected: ${expected}` };
    });
  }

  compareConfig(): Promise<Outcome> {
    return this.withDevice(async (remote) => {
      const diff = await this.device.compare(remote);
      return diff.length === 0 ? { result: 'equal' } : { result: 'different', diff: [...writeBraces(diff)] };
    });
  }

  /** Takes no lock if there is nothing to send. Otherwise it reads the device again under the locks. */
  syncTo(): Promise<Outcome> {
    const { device, settings } = this;
    return this.attempt(async () => {
      if ((await device.inSession((remote) => device.compare(remote))).length === 0) {
        return { result: 'true' };
      }
      const outcome = withoutDevices(await transact([planSyncTo(device)], settings));
      return { ...outcome, result: outcome.result === 'aborted' ? 'false' : 'true' };
    });
  }

  /** Commits to the copy and the device. Throws a `UserError` if the file is malformed or for another device. */
  async commit(changes: EditSource, flags: readonly CommitFlag[] = []): Promise<Outcome> {
    const file = new CommitFile(changes, this.warn);
    file.devicesAmong([this.device.name]);
    return withoutDevices(await commitFile([this.device], file, flags, this.settings));
  }

  private withDevice(work: (remote: RemoteDevice) => Promise<Outcome>): Promise<Outcome> {
    return this.attempt(() => this.device.inSession(work));
  }

  private attempt(work: () => Promise<Outcome>): Promise<Outcome> {
    return work().catch((error: unknown) => failure(this.device.name, 'false', error));
  }
}
