import { isStackOverflow } from '../../common/errors.js';
import { LimitError, limits } from '../../common/limits.js';
import type { Work } from '../../common/work.js';
import { xpathBudget } from '../../xpath/budget.js';
import { childrenOf, type SchemaNode } from '../../yang/nodes.js';
import { RpcError } from '../rpc-error.js';
import type { Cursor } from '../tree/cursor.js';
import { Entries, type Instance } from '../tree/instance.js';

/**
 * Runs a filter or a condition within the XPath step limit. The limit grows with the data, so one pass over a
 * tree of any size is allowed, while nested passes are stopped early.
 */
export function metered<T>(context: Cursor, describe: () => string, task: () => T): T {
  try {
    return xpathBudget.run(task, () => stepsForData(context));
  } catch (error) {
    throw refusalFor(error, describe);
  }
}

export function* meteredWithPauses<T>(context: Cursor, describe: () => string, work: Work<T>): Work<T> {
  try {
    return yield* xpathBudget.runWithPauses(work, () => stepsForData(context));
  } catch (error) {
    throw refusalFor(error, describe);
  }
}

function refusalFor(error: unknown, describe: () => string): unknown {
  // A `when` can look at a default, which has a `when` of its own, and so on.
  const problem = isStackOverflow(error) ? 'is, or depends on, too long a chain of conditions' : undefined;
  const reason = error instanceof LimitError ? error.message : problem;
  return reason === undefined ? error : new RpcError('resource-denied', `${describe()} ${reason}`);
}

function stepsForData(context: Cursor): number {
  const { schema, data } = context.ancestorAt(0);
  return limits['xpath-node-steps'] * sizeOf(schema, data);
}

function sizeOf(schema: SchemaNode, instance: Instance): number {
  // The shortest element, `<a></a>`, has seven characters.
  if (typeof instance === 'string') {
    return schema.kind === 'anydata' ? 1 + Math.floor(instance.length / 7) : 1;
  }
  let size = 1;
  for (const node of childrenOf(schema)) {
    const member = instance[node.slot];
    if (member instanceof Entries) member.forEach((_, entry) => (size += sizeOf(node, entry)));
    else if (member !== undefined) size += sizeOf(node, member);
  }
  return size;
}
