import { atOnce } from '../../common/work.js';
import { formatUnmaskedPath } from '../../yang/instance-path.js';
import {
  childrenOf,
  type ContainerNode,
  type DataNode,
  isKeyLeaf,
  isNonPresence,
  isSequence,
  isTyped,
  type TypedNode,
} from '../../yang/nodes.js';
import { openMessage } from '../tree/accessible-tree.js';
import { BranchDraft } from '../tree/branch-draft.js';
import { Cursor } from '../tree/cursor.js';
import type { Branch, Instance } from '../tree/instance.js';
import { EMPTY, entryKey, isPositional, keyValues, NO_KEY, positionKey } from '../tree/tree.js';
import { validateMessage } from '../validate/message.js';
import { valuesNamedIn } from './conditions.js';
import type { Random } from './random.js';
import { generateValue } from './values.js';

const MOST_ATTEMPTS = 40;

/**
 * Makes up the content of the notification `node`, as a child of `parent`. The first attempt fills in every
 * node, and later ones fewer and fewer. If none is valid, it gives the last one.
 */
export function generateMessage(parent: Cursor, node: ContainerNode, random: Random): Cursor {
  const open = (content: Branch): Cursor => openMessage(parent, node, content);
  for (let attempt = 0; ; attempt++) {
    const wantsOptional = (): boolean => random.below(MOST_ATTEMPTS) >= attempt;
    const message = open(new Filler(random, wantsOptional).fill(node, open));
    if (attempt === MOST_ATTEMPTS || atOnce(validateMessage(node, message)).length === 0) return message;
  }
}

class Filler {
  constructor(
    private readonly random: Random,
    private readonly wantsOptional: () => boolean,
  ) {}

  /** `open` puts the content so far in its place, where `when` and leafrefs can see it. */
  fill(node: DataNode, open: (content: Branch) => Cursor): Branch {
    let content = EMPTY;
    for (const child of childrenOf(node)) {
      for (let position = 1, wanted = this.countOf(child); position <= wanted; position++) {
        const here = open(content);
        const draft = new BranchDraft(content);
        if (here.view.falseWhen(here, child)) break;
        // Each case of a choice has a chance to replace those before it.
        if (draft.otherCaseNode(child) && this.random.below(2) === 0) break;
        const instance = this.instanceOf(child, here);
        if (instance === undefined) break;
        const key = isPositional(child) ? positionKey(position) : entryKey(child, keyValues(child, instance));
        draft.set(child, key, instance);
        content = draft.finish();
      }
    }
    return content;
  }

  private countOf(node: DataNode): number {
    if (isSequence(node)) return Math.max(node.elements.min, Number(this.wantsOptional()));
    const isNeeded = isKeyLeaf(node) || isNonPresence(node) || ('mandatory' in node && node.mandatory);
    return Number(isNeeded || this.wantsOptional());
  }

  private instanceOf(node: DataNode, parent: Cursor): Instance | undefined {
    if (isTyped(node)) return this.valueOf(node, parent);
    if (node.kind === 'anydata') return '';
    return this.fill(node, (content) => new Cursor(parent.view, parent, node, NO_KEY, content, 'stored'));
  }

  private valueOf(node: TypedNode, parent: Cursor): string | undefined {
    const { random } = this;
    const { schema } = parent.view;
    const named = valuesNamedIn(node.musts, node, schema);
    if (named.length > 0 && random.below(2) === 0) return random.pick(named);
    if (node.type.builtIn !== 'instance-identifier') return generateValue(node, parent, random);
    const target = parent
      .ancestorAt(0)
      .children()
      .find((each) => each.origin === 'stored' && each.schema.config);
    const value = target && node.type.parse(formatUnmaskedPath(target.path), schema.modules.canonical);
    return typeof value === 'string' ? value : undefined;
  }
}
