import type { Outcome } from './outcome.js';
import type { EditSource } from './user-edits.js';

export const ACTION_NAMES = [
  'fetch-ssh-host-keys',
  'connect',
  'sync-from',
  'partial-sync-from',
  'check-sync',
  'compare-config',
  'sync-to',
  'commit',
] as const;

export const COMMIT_FLAGS = [
  'dry-run',
  'no-out-of-sync-check',
  'no-overwrite',
  'confirm-network-state',
] as const;

export type ActionName = (typeof ACTION_NAMES)[number];
export type CommitFlag = (typeof COMMIT_FLAGS)[number];

/** What NSO's device manager can be asked to do with a device. */
export type Action =
  | { readonly name: Exclude<ActionName, 'commit' | 'partial-sync-from'> }
  | { readonly name: 'partial-sync-from'; readonly paths: readonly string[] }
  | { readonly name: 'commit'; readonly changes: EditSource; readonly flags: readonly CommitFlag[] };

export interface DeviceManager {
  perform(action: Action): Promise<Outcome>;
}
