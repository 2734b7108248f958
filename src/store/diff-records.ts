import type { Anchor } from '../data/diff/diff.js';

export type Leaves = Readonly<Record<string, string>>;

/**
 * One node of a stored diff. The records of its children follow it, one deeper. Names are those of RFC 7951.
 * The payload is a value, or the leaves of a branch with its keys first: all of them with `+` and `-`, and only the
 * keys with `=`. `keyCountOf` and `positionOf` read what may follow the payload.
 */
export type DiffRecord =
  | readonly [
      depth: number,
      sign: '+' | '-' | '=',
      name: string,
      payload: string | Leaves,
      ...details: (number | StoredPosition)[],
    ]
  | readonly [depth: number, sign: '~', name: string, payload: readonly [before: string, after: string]];

export interface StoredPosition {
  readonly before?: Anchor;
  readonly after?: Anchor;
}

/**
 * What it takes to apply a record without its modules: the number of a list's keys, 1 for a leaf-list and 0 for a
 * presence container. Other nodes have none, and neither has any record of format 1.
 */
export function keyCountOf(record: DiffRecord): number | undefined {
  return typeof record[4] === 'number' ? record[4] : undefined;
}

export function positionOf(record: DiffRecord): StoredPosition | undefined {
  const position = record[5] ?? record[4];
  return typeof position === 'object' ? position : undefined;
}

/** Sizes in characters, which decide when to write a snapshot. */
export interface DiffSizes {
  /** Of the diffs as they are stored. */
  stored: number;
  /** Of the data that they create, less that which they delete. */
  growth: number;
}

const NODE_OVERHEAD = 8;

/** A node weighs the same whether it comes alone or with its parent, so creating and deleting it cancel out. */
export function growthOf(record: DiffRecord): number {
  if (record[1] === '~') return record[3][1].length - record[3][0].length;
  const [, sign, name, payload] = record;
  if (sign === '=') return 0;
  let size = 0;
  if (typeof payload === 'string') size = NODE_OVERHEAD + name.length + payload.length;
  else {
    // A non-presence container also comes and goes without a `+` or `-` of its own.
    if (keyCountOf(record) !== undefined) size = NODE_OVERHEAD + name.length;
    for (const leaf in payload) size += NODE_OVERHEAD + leaf.length + (payload[leaf]?.length ?? 0);
  }
  return sign === '+' ? size : -size;
}
