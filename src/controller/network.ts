import { required, UserError, type Warn } from '../common/errors.js';
import type { Endpoint } from '../ssh/client.js';
import type { Action, CommitFlag } from './action.js';
import { type Address, Cdb } from './cdb.js';
import { CommitFile } from './commit/commit-file.js';
import { commitFile } from './commit/transaction.js';
import { Controller } from './controller.js';
import { DeviceCopy } from './device-copy.js';
import { DEFAULT_PARALLEL, inParallel, type OnProgress } from './in-parallel.js';
import type { CommonSettings } from './managed-device.js';
import { ModuleStore } from './module-store.js';
import { isNegative, type NetworkOutcome, type Outcome } from './outcome.js';

export interface NetworkSettings extends CommonSettings {
  /** The address of a device and the login to it, given the address that is remembered. */
  readonly endpointOf: (device: string, remembered: Address | undefined) => Endpoint;
}

/** A stand-in for NSO's device manager, for any number of devices. */
export class Network {
  private readonly modules: ModuleStore;
  private readonly ownsModules: boolean;

  /** Controllers with the same `ned` may share their modules, so that each set is downloaded and compiled once. */
  constructor(
    private readonly settings: NetworkSettings,
    private readonly warn: Warn,
    sharedModules?: ModuleStore,
  ) {
    this.modules = sharedModules ?? new ModuleStore(settings.cdb, settings.ned, warn);
    this.ownsModules = !sharedModules;
  }

  /**
   * Performs an action on each of `devices`, in parallel. A commit is one transaction: on the devices that its
   * file names, which must be among `devices`, or else on all of them.
   */
  async perform(
    action: Action,
    devices: readonly string[],
    onProgress?: OnProgress,
  ): Promise<NetworkOutcome> {
    if (action.name === 'sync-from') return this.syncEach(devices, (each) => each.syncFrom(), onProgress);
    if (action.name !== 'commit') return this.onEach(devices, (each) => each.perform(action), onProgress);
    return this.commit(new CommitFile(action.changes, this.warn), action.flags, devices, onProgress);
  }

  commit(
    file: CommitFile,
    flags: readonly CommitFlag[],
    devices: readonly string[],
    onProgress?: OnProgress,
  ): Promise<NetworkOutcome> {
    const managed = [...new Set(file.devicesAmong(devices))].map((name) => this.controllerOf(name).device);
    return commitFile(managed, file, flags, this.settings, onProgress);
  }

  /** Pins the host keys of each device, and syncs from it. */
  onboard(devices: readonly string[], onProgress?: OnProgress): Promise<NetworkOutcome> {
    const onboard = async (controller: Controller): Promise<Outcome> => {
      const fetched = await controller.fetchSshHostKeys();
      return isNegative(fetched) ? fetched : controller.syncFrom();
    };
    return this.syncEach(devices, onboard, onProgress);
  }

  copyOf(device: string): DeviceCopy {
    return new DeviceCopy(new Cdb(this.settings.cdb, device), this.modules, this.warn);
  }

  /** A sync can give a device other modules, and leave its former ones unused. */
  private async syncEach(
    devices: readonly string[],
    work: (controller: Controller) => Promise<Outcome>,
    onProgress: OnProgress | undefined,
  ): Promise<NetworkOutcome> {
    // Listed first, since another process may store a set meanwhile, just before the record that uses it.
    const former = this.ownsModules ? this.modules.stored() : [];
    const outcome = await this.onEach(devices, work, onProgress);
    this.modules.dropUnused(former);
    return outcome;
  }

  private async onEach(
    devices: readonly string[],
    work: (controller: Controller) => Promise<Outcome>,
    onProgress: OnProgress | undefined,
  ): Promise<NetworkOutcome> {
    const attempt = async (device: string): Promise<Outcome> => {
      try {
        return await work(this.controllerOf(device));
      } catch (error) {
        // One device without a usable copy must not stop the others.
        if (devices.length === 1 || !(error instanceof UserError)) throw error;
        return { result: 'false', info: error.message };
      }
    };
    const outcomes = await inParallel(
      devices,
      this.settings.parallel ?? DEFAULT_PARALLEL,
      attempt,
      onProgress,
    );
    return {
      ...required(outcomes.find(isNegative) ?? outcomes[0], 'a device'),
      devices: outcomes.map((outcome, index) => ({
        device: required(devices[index], 'a device'),
        ...outcome,
      })),
    };
  }

  private controllerOf(device: string): Controller {
    const { settings } = this;
    return new Controller(
      { ...settings, device, endpoint: (remembered) => settings.endpointOf(device, remembered) },
      this.warn,
      this.modules,
    );
  }
}
