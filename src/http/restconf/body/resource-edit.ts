import { required } from '../../../common/errors.js';
import type { Work } from '../../../common/work.js';
import { type Edit, editAt, type EditOperation, keysOfEdit } from '../../../data/edit/edit.js';
import { RpcError, throwIfAny } from '../../../data/rpc-error.js';
import type { InstancePath } from '../../../yang/instance-path.js';
import {
  type InnerNode,
  isInner,
  isKeyLeaf,
  isSequence,
  keyLeavesOf,
  type TypedNode,
} from '../../../yang/nodes.js';
import { quoteKeys } from '../../../yang/secrets/mask.js';
import type { BodyNode } from './body-node.js';

/** The children of the node at `path`, as `body` has them. */
export function* readChildren(body: BodyNode, node: InnerNode, path: InstancePath): Work<readonly Edit[]> {
  const { edits, errors } = yield* body.edits(node, { path });
  throwIfAny(errors);
  return edits;
}

/**
 * Reads the representation of the data resource at `path`, which is the only child of `body`. Its keys must be
 * those of the path (RFC 8040 section 4.5). A merge may leave them out, as the example in section 4.6.1 does.
 */
export function* readResource(body: BodyNode, path: InstancePath, operation: EditOperation): Work<Edit> {
  const { schema: node, keys } = required(path.at(-1), 'a data resource');
  const content = body.only(node, { isEntry: isSequence(node) });
  const checkKey = (leaf: TypedNode, index: number, given: Edit['content']): void => {
    if (given === undefined && operation !== 'merge') {
      const details = { path, info: { 'bad-element': leaf.name } };
      throw new RpcError('missing-element', `the ${node.name} lacks its key ${leaf.name}`, details);
    }
    if (typeof given !== 'string' || leaf.type.isEqual(given, keys[index] ?? '')) return;
    const [inBody, inPath] = [keys.with(index, given), keys].map((each) => quoteKeys(node, each).join(', '));
    const message = `the ${node.name} has the key ${inBody} and the target ${inPath}; a key cannot be changed`;
    throw new RpcError('invalid-value', message, { path });
  };
  if (!isInner(node)) {
    const edit = required((yield* readChildren(body, node.parent, path.slice(0, -1)))[0], 'its only child');
    if (node.kind === 'leaf-list') checkKey(node, 0, keysOfEdit(edit)[0]);
    return { ...edit, operation };
  }
  const children = yield* readChildren(content, node, path);
  for (const [index, leaf] of keyLeavesOf(node).entries()) {
    checkKey(leaf, index, children.find(({ schema }) => schema === leaf)?.content);
  }
  const others = node.kind === 'list' ? children.filter(({ schema }) => !isKeyLeaf(schema)) : children;
  return editAt(path.slice(-1), operation, others);
}

/** Leads from the root down to an edit of the node at `path`. */
export function fromRoot(path: InstancePath, edit: Edit): Edit {
  return path.length > 1 ? editAt(path.slice(0, -1), 'none', [edit]) : edit;
}
