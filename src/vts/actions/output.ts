import type { Work } from '../../common/work.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { OperFlagChanges, OperFlags } from '../../device/oper-flags.js';
import { optionalValue } from '../optional-nodes.js';
import { previewOf } from '../switches/show/preview.js';
import type { SwitchChanges } from '../switches/southbound.js';

/** The `outformat` of a dry run. Undefined if the action is to take effect. */
export function dryRunFormat(input: Cursor): string | undefined {
  return optionalValue(input, 'dry-run/outformat');
}

/** The output of an action that shows changes to switches. */
export function* changesOutput(root: Cursor, changes: SwitchChanges, format: string): Work<object> {
  const { braces, xml, native } = yield* previewOf(root, changes);
  if (format === 'native') return { native: { device: native } };
  if (format === 'xml') return { 'result-xml': { 'local-node': { data: xml } } };
  return { cli: { 'local-node': { data: braces.map((line) => `${line}\n`).join('') } } };
}

export function flagChanges(before: OperFlags, after: OperFlags): OperFlagChanges {
  return Object.fromEntries(after.changesFrom(before));
}
