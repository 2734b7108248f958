import { nodesNamedBy } from '../../data/filter/subtree.js';
import type { Cursor } from '../../data/tree/cursor.js';
import { entriesOf } from '../../data/tree/tree.js';
import { trimSpace, type XmlElement } from '../../xml/element.js';
import { childrenOf, isSequence, type SchemaNode } from '../../yang/nodes.js';
import type { Operation, Request } from '../operation.js';
import { type Filter, RETRIEVAL_PARAMETERS, retrieve } from '../retrieval.js';

/** RFC 6241 section 7.1. */
export const getConfig: Operation = {
  name: 'get-config',
  parameters: ['source', ...RETRIEVAL_PARAMETERS],
  *work(request) {
    const { parameters, device, author } = request;
    const source = parameters.datastore('source');
    const reader = device.readerFor(author);
    yield* reader.prepare(source);
    const root = reader.configuration(source);
    const { filter, selection, reply } = yield* retrieve(root, parameters);
    if (device.datastores.get(source, author) === device.running) {
      trackConfigRead(request, parameters.element('filter'), { root, filter, selection });
    }
    return reply;
  },
};

interface Read {
  readonly root: Cursor;
  readonly filter: Filter | undefined;
  readonly selection: readonly Cursor[];
}

/** Tells the tracker what the client reads of running. `element` holds the subtrees of its filter, if any. */
export function trackConfigRead(
  { device, session, tracker }: Request,
  element: XmlElement | undefined,
  { root, filter, selection }: Read,
): void {
  const { tree, head } = device.running;
  const scope = selection[0]?.depth === 0 ? null : scopeOf(element, root, selection);
  if (scope?.length === 0) return;
  session.atEndOfReply(() => {
    if (scope !== undefined) tracker.readConfig({ tree, number: head.number, scope });
    else if (filter && selection.length <= MOST_TRACKED_PARTS) tracker.readParts(tree, filter);
  });
}

/** A filter that selects more nodes than this, one by one, is a query and no partial sync. */
const MOST_TRACKED_PARTS = 10_000;

/**
 * The top-level nodes that a filter reads whole, as NSO's `sync-from` names those of its NED. Null if that is all of
 * them, and undefined if it reads only parts of some.
 */
function scopeOf(
  filter: XmlElement | undefined,
  root: Cursor,
  selection: readonly Cursor[],
): string[] | null | undefined {
  const nodes = childrenOf(root.schema).filter(({ config }) => config);
  const elements = filter?.children ?? [];
  if (elements.some(({ children, content }) => children.length > 0 || trimSpace(content) !== '')) {
    return undefined;
  }
  if (selection.some(({ depth }) => depth > 1)) return undefined;
  const named = new Set<SchemaNode>(elements.flatMap((element) => nodesNamedBy(element, root.schema)));
  if (elements.length === 0) {
    // An XPath filter names its nodes by what it selects.
    const counts = new Map<SchemaNode, number>();
    for (const { schema } of selection) counts.set(schema, (counts.get(schema) ?? 0) + 1);
    if (
      nodes.some(
        (node) =>
          isSequence(node) && counts.has(node) && counts.get(node) !== entriesOf(root.branch, node).size,
      )
    ) {
      return undefined;
    }
    if (selection.length > 0 && nodes.every((node) => counts.has(node) || !root.has(node))) return null;
    for (const node of counts.keys()) named.add(node);
  }
  const scope = nodes.filter((node) => named.has(node));
  return scope.length === nodes.length ? null : scope.map(({ memberName }) => memberName);
}
