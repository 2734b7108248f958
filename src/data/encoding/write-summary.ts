import { count, quote } from '../../common/wording.js';
import type { DataNode } from '../../yang/nodes.js';
import { MASK } from '../../yang/secrets/mask-xpath.js';
import { shownKeys, shownValue } from '../../yang/secrets/mask.js';
import { type Diff, kindOf, type NodeDiff, subjectOf } from '../diff/diff.js';
import type { Instance } from '../tree/instance.js';
import { asValue, keyValues } from '../tree/tree.js';

const MOST_NAMED = 3;
const VERBS = { create: 'added', delete: 'removed', replace: 'changed', keep: 'moved' };

/** A diff in one line, such as `added site "north"`. It names entries, but shows no secret. */
export function summarizeDiff({ diff, isWhole }: { readonly diff: Diff; readonly isWhole: boolean }): string {
  const phrases: string[] = [];
  let total = 0;
  const visit = (change: NodeDiff, owner: string | undefined): void => {
    const { schema, children, position } = change;
    const kind = kindOf(change);
    const label = labelOf(schema, subjectOf(change));
    if ((kind !== 'keep' || position) && ++total <= MOST_NAMED) {
      const verb = kind === 'create' && schema.kind === 'leaf' ? 'set' : VERBS[kind];
      phrases.push(`${verb} ${label}${owner && schema.kind !== 'list' ? ` of ${owner}` : ''}`);
    }
    for (const child of children) {
      visit(child, schema.kind === 'list' ? labelOf(schema, subjectOf(change)) : owner);
    }
  };
  for (const change of diff) visit(change, undefined);
  if (!isWhole) return phrases.length > 0 ? `${phrases.join(', ')}, and more` : '';
  return phrases.join(', ') + (total > MOST_NAMED ? `, and ${count(total - MOST_NAMED, 'more edit')}` : '');
}

/** An entry goes by its name if it has one, since keys are often UUIDs. */
function labelOf(node: DataNode, instance: Instance): string {
  const [name] = node.kind === 'list' ? node.content.named('name') : [];
  const own = name && typeof instance !== 'string' ? asValue(instance[name.slot]) : undefined;
  const words =
    name && own !== undefined ? [shownValue(name, own)] : shownKeys(node, keyValues(node, instance));
  return [node.name, ...words.filter((word) => word !== MASK).map(quote)].join(' ');
}
