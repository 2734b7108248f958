import type { Cursor } from '../../data/tree/cursor.js';
import type { XmlElement } from '../../xml/element.js';
import { MONITORING_NAMESPACE } from '../namespaces.js';
import type { Operation, Request } from '../operation.js';
import { RETRIEVAL_PARAMETERS, retrieve } from '../retrieval.js';

/** RFC 6241 section 7.7. */
export const get: Operation = {
  name: 'get',
  parameters: RETRIEVAL_PARAMETERS,
  *work(request) {
    const { parameters } = request;
    const { selection, reply } = yield* retrieve(
      openOperational(request, parameters.element('filter')),
      parameters,
    );
    trackIdRead(request, selection);
    return reply;
  },
};

/** Running with all the state data that `subtreeFilter` can select. */
export function openOperational(
  { device, server, author }: Request,
  subtreeFilter: XmlElement | undefined,
): Cursor {
  const state = server.state(author);
  // NSO polls the transaction id. A filter for server state alone skips building the state of every switch.
  const names = subtreeFilter?.children.map(({ tag }) => tag.name) ?? [];
  const isAboutServer =
    names.length > 0 &&
    names.every((name) => device.schema.root.content.named(name).every(({ slot }) => state[slot]));
  const reader = device.readerFor(author);
  return isAboutServer ? reader.runningWith(state) : reader.operational(state);
}

/** Tells the tracker if the client asks for the transaction id. */
export function trackIdRead({ device, session, tracker }: Request, selection: readonly Cursor[]): void {
  const { number } = device.running.head;
  if (selection.some(asksForId)) session.atEndOfReply(() => tracker.readId(number));
}

/** A client that reads all of `netconf-state` gets the id too, but has not asked for it. */
function asksForId(selected: Cursor): boolean {
  if (selected.depth < 2 || selected.ancestorAt(1).namespace !== MONITORING_NAMESPACE) return false;
  const holdsId = (cursor: Cursor): boolean =>
    cursor.localName === 'transaction-id' || cursor.children().some(holdsId);
  return selected.ancestorAt(2).localName === 'datastores' && holdsId(selected);
}
