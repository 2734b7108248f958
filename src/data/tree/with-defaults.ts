import { type DataNode, isTyped } from '../../yang/nodes.js';
import { textOf } from '../../yang/types/value.js';
import type { Cursor } from './cursor.js';

/** RFC 6243 section 3. What is stored is what was set, so the basic mode is `explicit`. */
export const DEFAULTS_MODES = ['explicit', 'report-all', 'report-all-tagged', 'trim'] as const;
export type DefaultsMode = (typeof DEFAULTS_MODES)[number];

/** Whether an implicit instance of `node` can be reported, or hold something that is. */
export function reportsImplicit(node: DataNode, mode: DefaultsMode, withState: boolean): boolean {
  if (node.isHidden) return false;
  if (mode !== 'explicit') return mode !== 'trim';
  // RFC 6243 section 3.3: in `explicit` mode, the defaults of state data are still reported.
  return withState && !(node.config && isTyped(node));
}

export function isReported({ schema, parent, origin, value, view }: Cursor, mode: DefaultsMode): boolean {
  if (schema.kind === 'root') return true;
  if (origin === 'implicit') return reportsImplicit(schema, mode, view.withState);
  return mode !== 'trim' || schema.kind !== 'leaf' || parent?.defaultsOf(schema).map(textOf)[0] !== value;
}
