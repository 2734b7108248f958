import { atOnce } from '../../common/work.js';
import { buildTree } from '../../data/edit/apply-edit.js';
import { toJsonNode } from '../../data/encoding/json-syntax.js';
import { readJson } from '../../data/encoding/read-json.js';
import { writeXml } from '../../data/encoding/write-xml.js';
import { openMessage, openTree } from '../../data/tree/accessible-tree.js';
import type { Cursor } from '../../data/tree/cursor.js';
import { EMPTY } from '../../data/tree/tree.js';
import { NOTIFICATION_NAMESPACE } from '../../xml/namespaces.js';
import { type Reply, wrapped, XML_DECLARATION } from '../reply.js';
import type { StreamEvent } from './stream.js';

/** An event as one subscriber gets it, in no encoding yet. */
export interface Notification {
  readonly time: number;
  /**
   * The notification's node. Its root holds nothing else but, for a nested notification, the ancestors with their
   * keys. So the content to send is the selection `[message]` below `message.ancestorAt(0)`.
   */
  readonly message: Cursor;
}

/**
 * An event of this moment. `name` is a top-level notification, as `module:name`, and `content` is in the JSON of
 * RFC 7951. What the user's modules or deviations do not have is left out, which may be the whole event.
 */
export function eventOf(name: string, content: object): StreamEvent {
  return {
    time: Date.now(),
    open(schema) {
      const node = schema.root.content.notifications.find(({ memberName }) => memberName === name);
      if (!node) return undefined;
      const { edits } = readJson(toJsonNode(content), schema.modules, node, { state: 'keep' });
      const { tree } = atOnce(buildTree(edits));
      return openMessage(openTree(schema, EMPTY, { withState: true }), node, tree, { alone: true });
    },
  };
}

export function notificationXml({ time, message }: Notification): Reply {
  return inEnvelope(time, writeXml(message.ancestorAt(0), [message]));
}

/** RFC 5277 section 4. */
export function inEnvelope(time: number, content: Reply): Reply {
  const start = `<notification xmlns="${NOTIFICATION_NAMESPACE}"><eventTime>${new Date(time).toISOString()}</eventTime>`;
  return wrapped(XML_DECLARATION + start, content, '</notification>');
}
