import type { InstancePath } from '../../yang/instance-path.js';
import {
  type Case,
  casesOf,
  childrenOf,
  type Choice,
  type DataNode,
  type InnerNode,
  isInner,
  isKeyLeaf,
  isNonPresence,
  isSequence,
  isTyped,
} from '../../yang/nodes.js';
import { type Edit, editAt, editOf, keysOfEdit } from '../edit/edit.js';
import type { Cursor } from '../tree/cursor.js';
import type { Random } from './random.js';
import { generateValue } from './values.js';

export interface RandomEdit {
  readonly edit: Edit;
  readonly verb: 'set' | 'created' | 'deleted';
  readonly path: InstancePath;
}

/** Entries are picked from only the start of a list, so that the cost does not grow with its size. */
const MOST_CONSIDERED = 200;
const MOST_MADE = 64;

/**
 * One small change somewhere in the tree, or undefined if this attempt led nowhere. It heeds types, keys,
 * choices and mandatory nodes. Whether it meets the other constraints is for validation to say.
 */
export function randomEdit(cursor: Cursor, random: Random): RandomEdit | undefined {
  const children = childrenOf(cursor.schema).filter(
    (node) => node.config && !node.isHidden && node.kind !== 'anydata' && !isKeyLeaf(node),
  );
  if (children.length === 0) return undefined;
  // Prefer nodes that are configured already, as real out-of-band changes do.
  const inUse = children.filter((node) => cursor.has(node));
  const node = random.pick(inUse.length > 0 && random.below(4) > 0 ? inUse : children);
  const stored: Cursor[] = [];
  for (const instance of cursor.stored(node)) if (stored.push(instance) === MOST_CONSIDERED) break;
  const [implicit] = stored.length === 0 && isNonPresence(node) ? cursor.instances(node) : [];
  const existing = stored.length > 0 ? random.pick(stored) : implicit;

  const roll = random.below(10);
  if (existing && isInner(node) && (isNonPresence(node) || roll < 8)) return randomEdit(existing, random);
  // Only what is small is deleted, or the configuration would soon be gone.
  if (existing && roll === 9 && existing.branch.every((member) => typeof member !== 'object')) {
    return { edit: editAt(existing.path, 'delete'), verb: 'deleted', path: existing.path };
  }
  const made = create(node, cursor, random);
  if (!made) return undefined;
  const path = [...cursor.path, { schema: node, keys: keysOfEdit(made) }];
  const edit = cursor.parent ? editAt(cursor.path, 'merge', [made]) : made;
  return { edit, verb: node.kind === 'leaf' ? 'set' : 'created', path };
}

/** A new instance, with what it must have. */
function create(node: DataNode, near: Cursor, random: Random): Edit | undefined {
  if (!isInner(node)) {
    const value = isTyped(node) ? generateValue(node, near, random) : '';
    return value === undefined ? undefined : editOf(node, value);
  }
  const made = requiredChildren(node, random).map((child) => create(child, near, random));
  return made.every((edit) => edit !== undefined) ? editOf(node, made) : undefined;
}

function requiredChildren({ content }: InnerNode, random: Random): DataNode[] {
  const chosen = new Map<Choice, Case>();
  const isChosen = (subject: DataNode | Choice): boolean =>
    casesOf(subject).every((each) => chosen.get(each.choice) === each);
  const caseNodes = new Set<DataNode | undefined>();
  for (const choice of content.choices) {
    if (!choice.mandatory || !choice.config || !isChosen(choice) || choice.cases.length === 0) continue;
    const picked = random.pick(choice.cases);
    chosen.set(choice, picked);
    caseNodes.add(picked.members.find((member) => member.case === picked));
  }
  return content.children.flatMap((child) => {
    // Whether a `when` holds is not known yet, so some attempts bring its node and some do not.
    if (
      !child.config ||
      child.isHidden ||
      !isChosen(child) ||
      (child.whens.length > 0 && random.below(2) === 0)
    ) {
      return [];
    }
    const isNeeded =
      caseNodes.has(child) ||
      isNonPresence(child) ||
      isKeyLeaf(child) ||
      ('mandatory' in child && child.mandatory);
    const least = Math.max(Number(isNeeded), isSequence(child) ? child.elements.min : 0);
    return new Array<DataNode>(Math.min(least, MOST_MADE)).fill(child);
  });
}
