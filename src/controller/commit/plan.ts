import { UserError } from '../../common/errors.js';
import type { Diff } from '../../data/diff/diff.js';
import { RpcError } from '../../data/rpc-error.js';
import type { Branch } from '../../data/tree/instance.js';
import { EMPTY } from '../../data/tree/tree.js';
import type { InstancePath } from '../../yang/instance-path.js';
import { childrenOf } from '../../yang/nodes.js';
import type { CommitFlag } from '../action.js';
import type { ManagedDevice } from '../managed-device.js';
import { OutOfSync } from '../outcome.js';
import { type Parts, pathsOfDiff, pathsOfEdits, pathsOutside, readParts } from '../parts.js';
import type { RemoteDevice } from '../remote-device.js';
import type { CommitFile } from './commit-file.js';
import { refuseOverwrites } from './overwrites.js';

/** What a transaction does to one device. */
export interface DeviceChange {
  /** What the device is taken to hold, and what the copy is to become. */
  readonly before: Branch;
  readonly after: Branch;
  readonly diff: Diff;
  /** The parts that the diff touches, if they have been read from the device. */
  readonly parts?: Parts;
  /** What was found changed on the device, and goes into the copy too. */
  readonly outOfBand?: Diff;
  /** Whether the device is in sync afterwards, so that its id is read and stored. */
  readonly endsInSync: boolean;
}

export interface Plan {
  readonly device: ManagedDevice;
  /** The change, if it is known without asking the device. */
  readonly change?: DeviceChange;
  /** Checks the device, and settles the change. Throws `OutOfSync` if the device fails the check. */
  check(remote: RemoteDevice): Promise<DeviceChange>;
}

/** Throws a `UserError` for flags that NSO does not take together. */
export function checkFlags(flags: readonly CommitFlag[]): void {
  const other = flags.find((flag) => flag === 'dry-run' || flag === 'confirm-network-state');
  if (other && flags.includes('no-overwrite')) {
    throw new UserError(`${other} cannot be used with no-overwrite`);
  }
}

/** Applies a file to the copy. Throws an `RpcError` if the result is invalid. */
export function planCommit(device: ManagedDevice, file: CommitFile, flags: readonly CommitFlag[]): Plan {
  if (flags.includes('confirm-network-state')) {
    return { device, check: (remote) => confirmNetworkState(device, file, remote) };
  }
  const { copy, cdb, name } = device;
  const { schema, tree: before } = copy;
  const after = copy.edited(before, file.editsFor(name, schema));
  const endsInSync = !flags.includes('no-overwrite') && !flags.includes('no-out-of-sync-check');
  const change = { before, after, diff: copy.diff(before, after), endsInSync };
  const check = async (remote: RemoteDevice): Promise<DeviceChange> => {
    if (endsInSync && ![undefined, cdb.record.transactionId].includes(await remote.transactionId())) {
      throw new OutOfSync();
    }
    if (!flags.includes('no-overwrite')) return change;
    const parts = await readParts(remote, schema, before, pathsOfDiff(change.diff));
    refuseOverwrites(schema, before, parts.tree, change.diff);
    return { ...change, parts };
  };
  return { device, change, check };
}

export function planSyncTo(device: ManagedDevice): Plan {
  const check = async (remote: RemoteDevice): Promise<DeviceChange> => {
    const { schema, tree: after } = device.copy;
    const before = await remote.read(schema);
    return { before, after, diff: device.copy.diff(before, after), endsInSync: true };
  };
  return { device, check };
}

/**
 * Reads the parts that the edits name, and applies the edits to what is found. That can touch further parts,
 * so it takes rounds. Edits that are invalid on the copy may rely on data that only the device has, so they
 * are refused only after everything has been read.
 */
async function confirmNetworkState(
  { copy, name }: ManagedDevice,
  file: CommitFile,
  remote: RemoteDevice,
): Promise<DeviceChange> {
  if (!copy.exists) await copy.learn(remote.client);
  const { schema } = copy;
  const edits = file.editsFor(name, schema);
  const everything = childrenOf(schema.root)
    .filter(({ config }) => config)
    .map((node) => [{ schema: node, keys: [] }]);
  const stored = copy.exists ? copy.tree : undefined;
  let [before, wanted] = [stored ?? EMPTY, stored ? pathsOfEdits(edits) : everything];
  const read: InstancePath[] = [];
  for (;;) {
    const { tree, paths } = await readParts(remote, schema, before, wanted);
    before = tree;
    read.push(...paths);
    try {
      const after = copy.edited(before, edits);
      const diff = copy.diff(before, after);
      const touched = pathsOfDiff(diff);
      wanted = pathsOutside(read, touched);
      if (wanted.length > 0) continue;
      const outOfBand = copy.diff(stored ?? before, before);
      return { before, after, diff, outOfBand, endsInSync: false };
    } catch (error) {
      wanted = pathsOutside(read, everything);
      if (!(error instanceof RpcError) || wanted.length === 0) throw error;
    }
  }
}
