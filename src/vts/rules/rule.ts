import type { Cursor } from '../../data/cursor.js';
import type { Pair } from '../by-name.js';

/**
 * A rule of VTS that its YANG does not state. It is checked on the final state of a transaction, and only
 * where that transaction can have broken it.
 */
export interface Rule {
  /** The error-app-tag. */
  readonly name: string;
  /** The nodes to check, given a site that has changed. */
  suspects(site: Pair): readonly Cursor[];
  /** What is wrong with one, if anything. */
  fault(suspect: Cursor, site: Pair): string | undefined;
}
