import type { Cursor } from '../data/tree/cursor.js';
import { valuesAt } from './by-name.js';
import { allHaving } from './optional-nodes.js';
import { PAIR, SITE } from './paths.js';

const MEMBER_NAME = 'devices/device/name';

export function switchPairsOf(root: Cursor, device: string): Cursor[] {
  return allHaving(root, `${SITE}/${PAIR}/${MEMBER_NAME}`, device).flatMap(
    ({ parent }) => parent?.parent ?? [],
  );
}

export function membersOf(pair: Cursor): string[] {
  return valuesAt(pair, MEMBER_NAME);
}
