import { isPauseDue, type Work } from '../../common/work.js';
import { ContentCursor } from '../../data/filter/anydata-content.js';
import { xpathFilter } from '../../data/filter/xpath.js';
import { RpcError } from '../../data/rpc-error.js';
import type { Cursor } from '../../data/tree/cursor.js';
import { trimSpace, type XmlElement } from '../../xml/element.js';
import { attribute, textElement } from '../../xml/writer.js';
import { PARTIAL_LOCK_NAMESPACE } from '../namespaces.js';
import type { Operation } from '../operation.js';
import { dataPath } from '../reply.js';

const XMLNS = attribute('xmlns', PARTIAL_LOCK_NAMESPACE);

/** RFC 5717 section 2.4.1. */
export const partialLock: Operation = {
  name: 'partial-lock',
  namespace: PARTIAL_LOCK_NAMESPACE,
  parameters: ['select'],
  *work({ parameters, device, author }) {
    const { locks } = device;
    const elements = parameters.leafList('select');
    if (elements.length === 0) parameters.required('select');
    locks.partial.checkRoomFor(elements.length);
    // Without the session, this reads running itself and not a transaction that the session has open.
    const root = device.readerFor({ ...author, sessionId: undefined }).configuration('running');
    const nodes: Cursor[] = [];
    for (const element of elements) {
      if (isPauseDue()) yield;
      const selected = yield* select(element, root);
      locks.partial.checkRoomFor(nodes.length + selected.length);
      for (const node of selected) nodes.push(node);
    }
    if (nodes.length === 0) {
      throw new RpcError('operation-failed', 'no select matches a node of running', { appTag: 'no-matches' });
    }
    const expressions = new Set(elements.map(({ content }) => trimSpace(content)));
    const { id, scope } = locks.takePartial(author, [...expressions], nodes);
    return [
      textElement('lock-id', String(id), XMLNS),
      ...Array.from(scope.values(), (path) => dataPath('locked-node', path, XMLNS)),
    ];
  },
};

function* select({ tag, content }: XmlElement, root: Cursor): Work<Cursor[]> {
  const filter = xpathFilter(trimSpace(content), tag.scope, root.view.schema.modules, {
    mayBeBoolean: false,
    errorDetails: (isValid) => ({ element: tag, appTag: isValid ? 'not-a-node-set' : undefined }),
  });
  return (yield* filter(root)).flatMap(dataNodesFor);
}

/** An instance-identifier cannot name the root, a text, or the inside of an anydata, so the nearest nodes stand in. */
function dataNodesFor(node: Cursor): readonly Cursor[] {
  if (!node.parent) return node.children();
  return node.origin === 'text' || node instanceof ContentCursor ? dataNodesFor(node.parent) : [node];
}
