import { causeOf, required } from '../../common/errors.js';
import { RemoteError } from '../../netconf/client/errors.js';
import type { OpenSession } from '../../ssh/client.js';
import type { InstancePath } from '../../yang/instance-path.js';
import type { ManagedDevice } from '../managed-device.js';
import { conditionalPaths, type Parts, pathsOfDiff, pathsOutside, readParts } from '../parts.js';
import {
  copyTo,
  onEach,
  type Phases,
  type Procedure,
  procedureFor,
  type ProcedureOptions,
} from '../procedure.js';
import { type LockRetries, RemoteDevice } from '../remote-device.js';
import type { DeviceChange, Plan } from './plan.js';

const NO_RETRIES: LockRetries = { count: 0, interval: 0 };
/** A lost session keeps its locks until the device notices, so an undo waits for them. */
const UNDO_RETRIES: LockRetries = { count: 20, interval: 250 };
const UNDO_ATTEMPTS = 3;
const CANCEL_COMMIT = 'urn:ietf:params:netconf:capability:confirmed-commit:1.1';

const ignore = (): void => undefined;

export interface ParticipantOptions extends ProcedureOptions {
  readonly lockRetries?: LockRetries | undefined;
  /** Whether other devices take part, whose failure can call for an undo at any time. */
  readonly hasPeers: boolean;
}

interface Link {
  readonly session: OpenSession;
  readonly remote: RemoteDevice;
  readonly procedure: Procedure;
}

/** One device's part in a transaction. It keeps its session and its locks from `check` until `finish` or `abort`. */
export class Participant {
  change: DeviceChange | undefined;
  private link: Link | undefined;
  private phases: Phases = { prepare: [], write: [], confirm: [] };
  /** What an undo goes back to. */
  private parts: Parts | undefined;
  private startupBefore: string | undefined;
  private isLocked = false;
  private isPrepared = false;
  private isUnconfirmed = false;
  private isConfirmSent = false;
  /** Whether the datastore may hold the change. A request whose reply is lost may have been carried out. */
  private readonly isChanged = { running: false, startup: false };

  constructor(
    private readonly plan: Plan,
    private readonly options: ParticipantOptions,
  ) {}

  get device(): ManagedDevice {
    return this.plan.device;
  }

  /** Whether running may hold the change, so that an abort has something to undo. */
  get isWritten(): boolean {
    return this.isChanged.running;
  }

  /** Locks and checks the device, and reads what an undo would need. */
  async check(): Promise<void> {
    const { hasPeers, lockRetries = NO_RETRIES } = this.options;
    const { remote, procedure } = await this.lock(lockRetries);
    const change = (this.change = await this.plan.check(remote));
    const { before, diff, endsInSync } = change;
    if (diff.length === 0) return;
    this.phases = procedure.requestsFor(diff);
    const paths = pathsOfDiff(diff);
    const hasStartup = remote.client.has('startup');
    // Even under the right id the copy can lack what a device added by itself, so ask the device.
    const isNeeded = hasPeers || (!endsInSync && (hasStartup || !procedure.isAtomic));
    this.parts = isNeeded ? await this.readForUndo(change, paths) : (change.parts ?? { paths, tree: before });
    if (hasPeers && hasStartup) this.startupBefore = await remote.readAsConfig('startup');
  }

  async prepare(): Promise<void> {
    this.isPrepared = this.phases.prepare.length > 0;
    await this.current.remote.send(this.phases.prepare);
  }

  async write(): Promise<void> {
    try {
      await this.sendChange('running', this.phases.write);
    } finally {
      this.isUnconfirmed = this.isChanged.running && this.current.procedure.isConfirmed;
    }
  }

  async confirm(): Promise<void> {
    this.isConfirmSent = true;
    await this.sendChange('running', this.phases.confirm);
    this.isPrepared = this.isUnconfirmed = false;
  }

  async saveStartup(): Promise<void> {
    if (this.isChanged.running && this.current.remote.client.has('startup')) {
      await this.sendChange('startup', [copyTo('startup')]);
    }
  }

  /** Stores the copy, once every device has committed. An error from the device no longer fails the commit. */
  async finish(): Promise<void> {
    const { device } = this;
    const { after, diff, outOfBand = [], endsInSync } = required(this.change, 'a change');
    const id = endsInSync ? await this.current.remote.transactionId().catch(() => null) : undefined;
    await this.release();
    if (!endsInSync && diff.length + outOfBand.length === 0 && device.copy.exists) return;
    await device.copy.save(after, id ?? undefined);
    if (id === null && this.options.hasPeers) {
      await device.inSession((remote) => device.compare(remote)).catch(ignore);
    }
  }

  /** Puts the device back as it was. If that fails, it returns how the device is left. */
  async abort(): Promise<string | undefined> {
    const wasChanged = this.isChanged.running;
    try {
      await this.dropUncommitted();
      if (!wasChanged) return undefined;
      const left = this.isChanged.running ? await this.undo() : undefined;
      // The undo has moved the id. If the device equals the copy, this stores the new one.
      if (left === undefined && this.link) await this.device.compare(this.link.remote).catch(ignore);
      return left;
    } finally {
      await this.release();
    }
  }

  /** Unlocks, and closes the session. If the unlock fails, closing frees the locks. */
  async release(): Promise<void> {
    const { link, isLocked } = this;
    this.link = undefined;
    this.isLocked = false;
    if (isLocked) await link?.remote.send(onEach('unlock', link.procedure.locks)).catch(ignore);
    await link?.session.close();
  }

  private get current(): Link {
    return required(this.link, 'a session');
  }

  /** A device that may have drifted can also lose data that the copy lacks, if that depends on a `when`. */
  private async readForUndo(
    { before, endsInSync, parts = { paths: [], tree: before } }: DeviceChange,
    touched: readonly InstancePath[],
  ): Promise<Parts> {
    const { schema } = this.device.copy;
    const wanted = endsInSync ? touched : [...touched, ...conditionalPaths(schema.root)];
    const rest = await readParts(this.current.remote, schema, parts.tree, pathsOutside(parts.paths, wanted));
    return { paths: [...parts.paths, ...rest.paths], tree: rest.tree };
  }

  private async lock(retries: LockRetries): Promise<Link> {
    const session = await this.device.open();
    try {
      const { client } = session;
      this.link = {
        session,
        remote: new RemoteDevice(client),
        procedure: procedureFor(client, this.options),
      };
    } catch (error) {
      await session.close();
      throw error;
    }
    await this.link.remote.lock(this.link.procedure, retries);
    this.isLocked = true;
    return this.link;
  }

  private async sendChange(datastore: 'running' | 'startup', requests: readonly string[]): Promise<void> {
    if (requests.length === 0) return;
    const { remote, procedure } = this.current;
    const wasChanged = this.isChanged[datastore];
    this.isChanged[datastore] = true;
    try {
      await remote.send(requests);
    } catch (error) {
      const isRefused = error instanceof RemoteError && (datastore === 'startup' || procedure.isAtomic);
      if (isRefused) this.isChanged[datastore] = wasChanged;
      throw error;
    }
  }

  /** Where the device cannot be asked to drop what is uncommitted, ending the session makes it do so. */
  private async dropUncommitted(): Promise<void> {
    if (!this.link) return;
    const { remote, procedure } = this.link;
    const canContinue = remote.client.isUsable && (!this.isUnconfirmed || remote.client.has(CANCEL_COMMIT));
    const requests = [
      ...(this.isUnconfirmed ? ['<cancel-commit/>'] : []),
      ...(this.isPrepared ? procedure.abort : []),
    ];
    if (!canContinue) return this.release();
    try {
      await remote.send(requests);
      if (this.isUnconfirmed) this.isChanged.running = false;
    } catch {
      await this.release();
    }
  }

  private async undo(): Promise<string | undefined> {
    let cause = 'the session has ended';
    // Like NSO, a commit to one device does not log in again to find out what became of it.
    for (let attempt = 0; this.options.hasPeers ? attempt < UNDO_ATTEMPTS : this.link; attempt++) {
      try {
        await this.restore(this.link ?? (await this.lock(UNDO_RETRIES)));
        return undefined;
      } catch (error) {
        cause = causeOf(error);
        await this.release();
      }
    }
    // The device reverts a confirmed commit by itself, now that the session has ended.
    if (this.isUnconfirmed && !this.isConfirmSent) return undefined;
    const { running, startup } = this.isChanged;
    if (!running) {
      return `running is as it was, but startup may have the change (${cause}); copy running to startup`;
    }
    const where = startup ? 'running and startup' : 'running';
    return `${where} may have the change (${cause}); run compare-config to see, and sync-to to remove it`;
  }

  /** Reads what the device has now, so it does not matter which requests got through. */
  private async restore({ remote, procedure }: Link): Promise<void> {
    const { copy } = this.device;
    const { paths, tree } = required(this.parts, 'the data before the change');
    const now = await readParts(remote, copy.schema, tree, paths);
    await remote.commit(copy.diff(now.tree, tree), procedure);
    this.isChanged.running = false;
    if (!this.isChanged.startup) return;
    // Startup may have differed from running. If it did not, a copy also restores what this user cannot read.
    const { startupBefore } = this;
    const isSame = startupBefore === (await remote.readAsConfig('running'));
    await remote.send([copyTo('startup', isSame ? undefined : startupBefore)]);
    this.isChanged.startup = false;
  }
}
