/** The routes and documents of the control API, which the command line shares. Times are ISO 8601. */
import type { Json } from '../data/encoding/write-json.js';

export const CONTROL_ROOT = '/control/v1';

export interface ChangeSummary {
  readonly number: number;
  /** The transaction id. */
  readonly id: string;
  readonly time: string;
  readonly user: string;
  readonly door: string;
  readonly address: string | null;
  readonly action: string;
}

export interface ChangeReport extends ChangeSummary {
  /** As NSO's `compare-config` would show it. */
  readonly diff: string;
  /** The diff is cut short, or cannot be shown with these modules. */
  readonly truncated: boolean;
}

export interface ControllerReport {
  readonly user: string;
  readonly address: string;
  readonly inSync: boolean;
  readonly syncedAt: string;
  readonly behind: number;
  /** The latest of the changes that it has not seen, newest first. */
  readonly missed: readonly ChangeSummary[];
}

export interface DeviceStatus {
  readonly name: string;
  readonly port: number;
  readonly transactionId: string;
  readonly lastChange: ChangeSummary;
  readonly candidateModified: boolean;
  readonly locks: readonly {
    readonly on: string;
    readonly user: string;
    readonly sessionId: number;
    readonly since: string;
  }[];
  readonly sessions: readonly {
    readonly id: number;
    readonly user: string;
    readonly address: string;
    readonly since: string;
  }[];
  readonly controllers: readonly ControllerReport[];
}

export interface StatusReport {
  readonly devices: readonly DeviceStatus[];
}

export interface HistoryReport {
  readonly device: string;
  readonly total: number;
  /** Newest first. */
  readonly changes: readonly ChangeReport[];
}

export interface EditReport {
  readonly operation: 'create' | 'delete' | 'replace' | 'move';
  readonly path: string;
  readonly before?: Json | undefined;
  readonly after?: Json | undefined;
}

export interface DiffReport {
  readonly device: string;
  /** What is compared with what, in words. */
  readonly subject: string;
  readonly diff: string;
  readonly edits: readonly EditReport[];
}

/** The answer to an event, a rollback or a reset. */
export interface WriteReport {
  readonly device: string;
  readonly summary: string;
  readonly transactionId: string;
  /** Null if running was already so. */
  readonly change: ChangeReport | null;
}

export interface ErrorReport {
  readonly error: { readonly tag: string; readonly message: string };
}
