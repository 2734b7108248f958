import { compareDocumentOrder } from '../../xpath/node.js';
import { holdsState } from '../../yang/holds-state.js';
import { childrenOf, isInner, isNonPresence } from '../../yang/nodes.js';
import type { Cursor } from '../tree/cursor.js';
import { originOf } from '../tree/origin.js';
import { type DefaultsMode, isReported, reportsImplicit } from '../tree/with-defaults.js';

/** The filters of `<get-data>` that look at each node by itself (RFC 8526 section 3.1.1). */
export interface NodeFilters {
  readonly mode: DefaultsMode;
  /** True for only configuration, and false for only state. */
  readonly config: boolean | undefined;
  /** Whether configuration with this origin passes. State always does. */
  readonly takesOrigin: ((origin: string) => boolean) | undefined;
  /** A selected node is level 1. If the root is selected, the top-level nodes are. */
  readonly maxDepth: number;
}

/**
 * The nodes at and below `selection` that pass the filters, in document order. There is an `undefined` for each
 * node that does not, so that the caller can pause in a long search.
 */
export function* filterNodes(
  selection: readonly Cursor[],
  filters: NodeFilters,
): Generator<Cursor | undefined> {
  const { mode, config, takesOrigin, maxDepth } = filters;
  let next = 0;
  // A selected text stands for its leaf.
  const nextSelected = (): Cursor | undefined => {
    const cursor = selection[next];
    return cursor?.ancestorAt(cursor.schema.depth);
  };
  const passes = (cursor: Cursor): boolean => {
    const { schema } = cursor;
    if (
      schema.kind === 'root' ||
      !isReported(cursor, mode) ||
      (config !== undefined && schema.config !== config)
    ) {
      return false;
    }
    return !takesOrigin || !schema.config || takesOrigin(originOf(cursor));
  };

  function* children(cursor: Cursor): Generator<Cursor> {
    for (const node of childrenOf(cursor.schema)) {
      if (config === undefined || (config ? node.config : holdsState(node))) {
        if (cursor.has(node)) yield* cursor.stored(node);
        else if (reportsImplicit(node, mode, cursor.view.withState)) yield* cursor.instances(node);
      }
    }
  }

  function* isEmpty(cursor: Cursor): Generator<undefined, boolean> {
    if (!isNonPresence(cursor.schema) && passes(cursor)) return false;
    yield undefined;
    for (const child of children(cursor)) if (!(yield* isEmpty(child))) return false;
    return true;
  }

  function* visit(cursor: Cursor, inherited: number): Generator<Cursor | undefined> {
    let levels = inherited;
    for (let selected = nextSelected(); selected; selected = nextSelected()) {
      const order = compareDocumentOrder(selected, cursor);
      if (order > 0) break;
      if (order === 0) levels = cursor.parent ? maxDepth : maxDepth + 1;
      next++;
    }
    // A non-presence container comes with its content. On the last level it stands for that content.
    const isShown =
      passes(cursor) && (!isNonPresence(cursor.schema) || (levels === 1 && !(yield* isEmpty(cursor))));
    yield isShown ? cursor : undefined;
    if (!isInner(cursor.schema)) return;
    if (levels > 1) for (const child of children(cursor)) yield* visit(child, levels - 1);
    for (let below = nextSelected(); below && isAtOrBelow(below, cursor); below = nextSelected()) {
      yield* visit(below, maxDepth);
    }
  }

  for (let selected = nextSelected(); selected; selected = nextSelected()) yield* visit(selected, maxDepth);
}

function isAtOrBelow(cursor: Cursor, ancestor: Cursor): boolean {
  return compareDocumentOrder(cursor.ancestorAt(ancestor.depth), ancestor) === 0;
}
