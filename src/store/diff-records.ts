import type { Anchor } from '../data/diff/diff.js';

export type Leaves = Readonly<Record<string, string>>;

/**
 * One node of a stored diff. The records of its children follow it, one deeper. Names are those of RFC 7951.
 * The payload is a value, or the leaves of a branch: all of them with `+` and `-`, its keys with `=`.
 */
export type DiffRecord =
  | readonly [
      depth: number,
      sign: '+' | '-' | '=',
      name: string,
      payload: string | Leaves,
      position?: StoredPosition,
    ]
  | readonly [depth: number, sign: '~', name: string, payload: readonly [before: string, after: string]];

export interface StoredPosition {
  readonly before?: Anchor;
  readonly after?: Anchor;
}

/** What decides when to write a snapshot. */
export interface RecordCounts {
  records: number;
  /** Records of created nodes less those of deleted ones. */
  growth: number;
  /** Records that hold something which no longer exists. */
  superseded: number;
}

export function noRecords(): RecordCounts {
  return { records: 0, growth: 0, superseded: 0 };
}

export function countRecord(counts: RecordCounts, [, sign]: DiffRecord): void {
  counts.records++;
  if (sign === '+') counts.growth++;
  if (sign === '-') counts.growth--;
  if (sign === '-' || sign === '~') counts.superseded++;
}
