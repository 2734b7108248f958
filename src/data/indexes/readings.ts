import type { TypedNode } from '../../yang/nodes.js';
import { type Namespaces, Rejection } from '../../yang/types/type.js';
import { alternativeFor } from '../../yang/types/union.js';
import { readingsOf } from '../../yang/types/value.js';
import type { Cursor } from '../tree/cursor.js';
import { referents } from './search.js';

/**
 * The value that a leaf has in this tree, or undefined if it needs a target that does not exist. For a union that
 * is the first member which takes it and has its target (RFC 7950 section 9.12.4), but a member that has been
 * chosen is kept for as long as it has its own.
 */
export function validReading(cursor: Cursor, { type }: TypedNode, value: string): string | undefined {
  const choose = (readings: readonly string[]): string | undefined =>
    readings.find((reading) => referents(cursor, alternativeFor(type, reading), 1).length > 0) ??
    readings.findLast((reading) => !alternativeFor(type, reading).type.requiresInstance);
  const chosen = choose(readingsOf(value));
  if (chosen !== undefined || !type.hasSpellings) return chosen;

  // As if the client had sent again what it reads.
  const namespaces: Namespaces = new Map();
  const text = type.toXml(value, namespaces);
  const again = type.parse(
    text,
    cursor.view.schema.modules.xmlContext({ resolve: (prefix) => namespaces.get(prefix) }),
  );
  return again instanceof Rejection ? undefined : choose(readingsOf(again));
}
