import type { DataNode } from '../nodes.js';
import { NO_STATEMENTS, type Statement } from '../source/statement.js';
import type { SchemaDraft } from './draft.js';

/** Copies to a node what its draft knows beyond the structure of the data. */
export function markNode(node: DataNode, draft: SchemaDraft): void {
  node.substatements = draft.properties;
  node.ifFeatures = ifFeaturesOf(draft);
  // An entry cannot be named without its keys, so a key is hidden only with its list.
  node.isHidden =
    (node.parent.kind !== 'root' && node.parent.isHidden) ||
    (draft.hasHiddenFull && !(node.kind === 'leaf' && node.isKey));
}

function ifFeaturesOf(draft: SchemaDraft): readonly Statement[] {
  const { parent } = draft;
  const outer =
    parent?.keyword === 'choice' || parent?.keyword === 'case' ? ifFeaturesOf(parent) : NO_STATEMENTS;
  const own = draft.all('if-feature');
  const { inheritedIfFeatures } = draft;
  return own.length + inheritedIfFeatures.length > 0 ? [...outer, ...inheritedIfFeatures, ...own] : outer;
}
