import { isStackOverflow } from '../../common/errors.js';
import { LimitError, limits } from '../../common/limits.js';
import { xpathBudget } from '../../xpath/budget.js';
import { childrenOf } from '../../yang/nodes.js';
import { RpcError } from '../rpc-error.js';
import type { Cursor } from '../tree/cursor.js';
import { asValue } from '../tree/tree.js';

/**
 * Runs a filter or a condition within the XPath step limit. The limit grows with the data, so one pass over a
 * tree of any size is allowed, while nested passes are stopped early.
 */
export function metered<T>(context: Cursor, describe: () => string, task: () => T): T {
  try {
    return xpathBudget.run(task, () => limits['xpath-node-steps'] * sizeOf(context.ancestorAt(0)));
  } catch (error) {
    // A `when` can look at a default, which has a `when` of its own, and so on.
    const problem = isStackOverflow(error) ? 'is, or depends on, too long a chain of conditions' : undefined;
    const reason = error instanceof LimitError ? error.message : problem;
    throw reason === undefined ? error : new RpcError('resource-denied', `${describe()} ${reason}`);
  }
}

function sizeOf(cursor: Cursor): number {
  let size = 1;
  for (const node of childrenOf(cursor.schema)) {
    if (!cursor.has(node)) continue;
    if (node.kind === 'leaf') size++;
    // The shortest element, `<a></a>`, has seven characters.
    else if (node.kind === 'anydata') {
      size += 1 + Math.floor((asValue(cursor.branch[node.slot])?.length ?? 0) / 7);
    } else for (const child of cursor.stored(node)) size += sizeOf(child);
  }
  return size;
}
