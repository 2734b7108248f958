import type { Warn } from '../common/errors.js';
import type { Diff } from '../data/diff/diff.js';
import { LONGEST_GAP_MILLISECONDS } from '../simulator/sync/pause.js';
import { AuthenticationError, type OpenSession, type Endpoint, openSession } from '../ssh/client.js';
import type { SchemaSources } from '../yang/load.js';
import type { Address, Cdb } from './cdb.js';
import { DeviceCopy } from './device-copy.js';
import type { ModuleStore } from './module-store.js';
import { type LockRetries, RemoteDevice } from './remote-device.js';

/** What all devices of a controller have in common. */
export interface CommonSettings {
  readonly cdb: string;
  /** The NED's modules. If absent, the modules are downloaded from the devices. */
  readonly ned?: SchemaSources | undefined;
  /** Whether to send `<validate>` before committing the candidate. */
  readonly validate: boolean;
  /** How often to try again if a lock is refused. The default is never. */
  readonly lockRetries?: LockRetries | undefined;
  /** How many devices to work on at a time. */
  readonly parallel?: number | undefined;
}

/** A device as the controller knows it: what is stored about it, and how to reach it. */
export class ManagedDevice {
  readonly copy: DeviceCopy;

  constructor(
    readonly name: string,
    readonly cdb: Cdb,
    readonly endpoint: Endpoint,
    modules: ModuleStore,
    warn: Warn,
  ) {
    this.copy = new DeviceCopy(cdb, modules, warn);
  }

  get address(): Address {
    return { host: this.endpoint.host, port: this.endpoint.port };
  }

  /** Logs in, if the host key is a pinned one, and remembers the address. */
  async open(): Promise<OpenSession> {
    const { hostKeys, address } = this.cdb.record;
    const session = await openSession(this.endpoint, ({ sha256 }) => {
      if (hostKeys.some((known) => known.sha256 === sha256)) return;
      throw new AuthenticationError(hostKeys.length === 0 ? 'Unknown SSH host key' : 'SSH host key mismatch');
    });
    try {
      if (address?.host !== this.endpoint.host || address.port !== this.endpoint.port) {
        await this.cdb.update({ address: this.address });
      }
      return session;
    } catch (error) {
      await session.close();
      throw error;
    }
  }

  async inSession<T>(work: (remote: RemoteDevice) => Promise<T>): Promise<T> {
    const session = await this.open();
    try {
      return await work(new RemoteDevice(session.client));
    } finally {
      await session.close();
    }
  }

  /** How the device differs from the copy. If it does not, the two are in sync, so its id is read and stored. */
  async compare(remote: RemoteDevice): Promise<Diff> {
    const { schema, tree } = this.copy;
    const started = performance.now();
    let diff = this.copy.diff(tree, await remote.read(schema));
    if (diff.length > 0) return diff;
    let transactionId = await remote.transactionId();
    if (transactionId === this.cdb.record.transactionId) return diff;
    // Comparing large configurations takes time. An id that is read after a pause may belong to a newer
    // configuration, and the device cannot tell that it belongs to the read, so both are read again, together.
    if (performance.now() - started > LONGEST_GAP_MILLISECONDS) {
      const [again, id] = await remote.readWithId(schema);
      [diff, transactionId] = [this.copy.diff(tree, again), id];
    }
    if (diff.length === 0) await this.cdb.update({ transactionId });
    return diff;
  }
}
