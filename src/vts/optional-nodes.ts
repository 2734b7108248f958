// The searches of `by-name.ts`, for nodes that a user's own VTS modules may lack. A missing node has no instances.
import type { Cursor } from '../data/tree/cursor.js';
import { type BeforeAfter, eachChanged, having, nodesAt, select, valueAt, valuesAt } from './by-name.js';

export function has(from: Cursor | undefined, path: string): boolean {
  return from !== undefined && nodesAt(from.schema, path).length > 0;
}

export function allAt(from: Cursor | undefined, path: string): readonly Cursor[] {
  return has(from, path) ? select(from, path) : [];
}

export function optionalValue(from: Cursor | undefined, path: string): string | undefined {
  return has(from, path) ? valueAt(from, path) : undefined;
}

export function optionalValues(from: Cursor | undefined, path: string): string[] {
  return has(from, path) ? valuesAt(from, path) : [];
}

export function allHaving(scope: Cursor | undefined, path: string, value: string | undefined): Cursor[] {
  return has(scope, path) ? having(scope, path, value) : [];
}

export function changesAt(versions: BeforeAfter, path: string): Iterable<BeforeAfter> {
  return has(versions.after ?? versions.before, path) ? eachChanged(versions, path) : [];
}

export function isChangedAt(versions: BeforeAfter, path: string): boolean {
  return changesAt(versions, path)[Symbol.iterator]().next().done !== true;
}

/** The versions of a node that exist. */
export function sidesOf({ before, after }: BeforeAfter): Cursor[] {
  return before && after ? [before, after] : before ? [before] : after ? [after] : [];
}
