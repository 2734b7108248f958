import type { DataNode } from '../nodes.js';
import { NO_STATEMENTS, type Statement } from '../source/statement.js';
import type { SchemaDraft } from './draft.js';
import { isDefaultDenyAll, isDefaultDenyWrite } from './secret-marks.js';

/** Copies to a node what its draft knows beyond the structure of the data. */
export function markNode(node: DataNode, draft: SchemaDraft): void {
  node.substatements = draft.properties;
  node.ifFeatures = ifFeaturesOf(draft);
  node.defaultDeny = defaultDenyOf(draft, node.parent.kind === 'root' ? undefined : node.parent.defaultDeny);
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

function defaultDenyOf(draft: SchemaDraft, ofParentNode: DataNode['defaultDeny']): DataNode['defaultDeny'] {
  const { parent, properties } = draft;
  const isInChoice = parent?.keyword === 'choice' || parent?.keyword === 'case';
  const outer = isInChoice ? defaultDenyOf(parent, ofParentNode) : ofParentNode;
  if (properties.some(isDefaultDenyAll)) return 'all';
  return outer ?? (properties.some(isDefaultDenyWrite) ? 'write' : undefined);
}
