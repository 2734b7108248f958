import { getOrCreate } from '../../common/collections.js';
import type { InstancePath } from '../../yang/instance-path.js';
import {
  type DataNode,
  isInner,
  isNonPresence,
  nonPlainChildrenOf,
  type SchemaNode,
} from '../../yang/nodes.js';
import { childEdits, type Edit, type EditDocument, keysOfEdit } from '../edit/edit.js';
import { RpcError } from '../rpc-error.js';
import { BranchDraft } from '../tree/branch-draft.js';
import type { Branch } from '../tree/instance.js';
import { asBranch, pairsOf } from '../tree/tree.js';

const affected = new WeakMap<SchemaNode, readonly DataNode[]>();

/** The children that have `tailf:hidden full`, or hold a node that has. */
function affectedChildren(parent: SchemaNode): readonly DataNode[] {
  return getOrCreate(affected, parent, () =>
    nonPlainChildrenOf(parent).filter(
      (child) => child.isHidden || (isInner(child) && affectedChildren(child).length > 0),
    ),
  );
}

/** A tree as clients see it. Only a configuration file can have put hidden data into it. */
export function withoutHiddenData(parent: SchemaNode, branch: Branch): Branch {
  let draft: BranchDraft | undefined;
  for (const node of affectedChildren(parent)) {
    for (const [key, instance] of pairsOf(branch, node)) {
      const shown = node.isHidden ? undefined : withoutHiddenData(node, asBranch(instance));
      if (shown === instance) continue;
      draft ??= new BranchDraft(branch);
      if (!shown || (isNonPresence(node) && shown.every((member) => member === undefined))) {
        draft.delete(node, key);
      } else draft.set(node, key, shown);
    }
  }
  return draft?.finish() ?? branch;
}

/** Turns a client's edits of hidden nodes into errors, as if the modules did not have those nodes. */
export function refuseHiddenEdits(root: SchemaNode, document: EditDocument): EditDocument {
  if (affectedChildren(root).length === 0) return document;
  const errors = [...document.errors];
  const allowed = (edits: readonly Edit[], path: InstancePath): Edit[] =>
    edits.flatMap((edit) => {
      const { schema, content } = edit;
      if (schema.isHidden) {
        const message = `${schema.name} has tailf:hidden full, so no client can write it`;
        errors.push(new RpcError('unknown-element', message, { path, info: { 'bad-element': schema.name } }));
        return [];
      }
      if (typeof content !== 'object' || affectedChildren(schema).length === 0) return edit;
      return { ...edit, content: allowed(childEdits(edit), [...path, { schema, keys: keysOfEdit(edit) }]) };
    });
  return { ...document, edits: allowed(document.edits, []), errors };
}
