import { getOrCreate } from '../../common/collections.js';
import type { Work } from '../../common/work.js';
import { type ContainerNode, nonPlainDescendantsOf } from '../../yang/nodes.js';
import { MAX_ERRORS, type RpcError } from '../rpc-error.js';
import type { Cursor } from '../tree/cursor.js';
import { Checker } from './checker.js';
import { constraintsOf } from './constraints.js';

const checkers = new WeakMap<ContainerNode, Checker<RpcError>>();

/** Checks the input or output of an operation (RFC 7950 section 8.1). The cursor comes from `openMessage`. */
export function validateMessage(node: ContainerNode, message: Cursor): Work<RpcError[]> {
  const create = (): Checker<RpcError> =>
    new Checker([node, ...nonPlainDescendantsOf(node)].flatMap((each) => constraintsOf(each, () => true)));
  return getOrCreate(checkers, node, create).checkSubtree(message, MAX_ERRORS);
}
