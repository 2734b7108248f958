import type { Work } from '../../common/work.js';
import { compareDocumentOrder } from '../../xpath/node.js';
import type { When } from '../../yang/condition.js';
import type { ContainerNode, DataNode } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import { holds } from '../xpath/yang-environment.js';
import { Cursor, type View } from './cursor.js';
import type { Branch } from './instance.js';
import { EMPTY, NO_KEY } from './tree.js';

/** A cursor on the root of a tree. */
export function openTree(
  schema: Schema,
  tree: Branch,
  { withState = false, showsImplicit }: Partial<Pick<View, 'withState' | 'showsImplicit'>> = {},
): Cursor {
  return new Cursor(
    new TreeView(schema, withState, showsImplicit),
    undefined,
    schema.root,
    NO_KEY,
    tree,
    'stored',
  );
}

/**
 * A cursor on the input, output or notification `node`, as a child of `parent`. With `alone`, the root has
 * no other child, not even an implicit one.
 */
export function openMessage(
  parent: Cursor,
  node: ContainerNode,
  content: Branch,
  { alone = false }: { alone?: boolean } = {},
): Cursor {
  const view = new TreeView(parent.view.schema, true, undefined);
  const inView = ({ parent: above, schema, key, data, origin }: Cursor): Cursor =>
    new Cursor(view, above && inView(above), schema, key, data, origin);
  const cursor = new Cursor(view, inView(parent), node, NO_KEY, content, 'stored');
  view.message = { cursor, alone };
  return cursor;
}

interface Evaluation {
  readonly when: When;
  readonly parent: Cursor;
  readonly replacement: readonly Cursor[];
}

/** Evaluates `when` on the tentatively altered tree of RFC 7950 section 7.21.5. */
class TreeView implements View {
  message: View['message'];
  private underWay: Evaluation[] = [];

  constructor(
    readonly schema: Schema,
    readonly withState: boolean,
    readonly showsImplicit: View['showsImplicit'],
  ) {}

  falseWhen(parent: Cursor, node: DataNode | { readonly whens: readonly When[] }): When | undefined {
    return node.whens.find((when) => {
      const dummy =
        when.isOwn && 'kind' in node ? new Cursor(this, parent, node, NO_KEY, EMPTY, 'dummy') : undefined;
      this.underWay.push({ when, parent, replacement: dummy ? [dummy] : [] });
      try {
        return !holds(when, dummy ?? parent);
      } finally {
        this.underWay.pop();
      }
    });
  }

  replacementFor(parent: Cursor, node: DataNode): readonly Cursor[] | undefined {
    const isHiding = (evaluation: Evaluation): boolean =>
      node.whens.includes(evaluation.when) && compareDocumentOrder(evaluation.parent, parent) === 0;
    return this.underWay.find(isHiding)?.replacement;
  }

  withCurrentReplacements<T>(work: Work<T>): Work<T> {
    return this.during([...this.underWay], work);
  }

  /** Puts `evaluations` in force for each slice of `work`, and not in its pauses, when others may use this view. */
  private *during<T>(evaluations: Evaluation[], work: Work<T>): Work<T> {
    for (;;) {
      const outer = this.underWay;
      this.underWay = evaluations;
      try {
        const step = work.next();
        if (step.done) return step.value;
      } finally {
        this.underWay = outer;
      }
      yield;
    }
  }
}
