import type { Insert } from '../../data/edit/edit.js';
import { formatResourcePath } from '../../data/encoding/resource-path.js';
import { RpcError } from '../../data/rpc-error.js';
import { keepsOrder } from '../../data/tree/tree.js';
import { type InstancePath, nameOf } from '../../yang/instance-path.js';

export const POSITIONS = ['first', 'last', 'before', 'after'] as const;

/** Where the entry at `path` is to go (RFC 8040 sections 4.8.5 and 4.8.6). */
export function insertOf(
  path: InstancePath,
  where: (typeof POSITIONS)[number] | undefined,
  point: InstancePath | undefined,
): Insert | undefined {
  const refuse = (message: string): never => {
    throw new RpcError('invalid-value', message, { type: 'protocol', path });
  };
  const isRelative = where === 'before' || where === 'after';
  if (point && !isRelative) refuse('point goes only with before or after');
  if (where === undefined) return undefined;
  const node = path.at(-1)?.schema;
  if (!node || !keepsOrder(node)) refuse(`${nameOf(path)} is not in a list that is ordered-by user`);
  if (!isRelative) return { where };
  const anchor = point?.at(-1) ?? refuse(`${where} needs a point, the path of another entry`);
  const [own, other] = [path, point ?? []].map((each) => formatResourcePath(each.slice(0, -1)));
  if (anchor.schema !== node || anchor.keys.length === 0 || own !== other) {
    refuse('point must be an entry of the same list');
  }
  return { where, anchor: anchor.keys };
}
