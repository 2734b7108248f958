import { atOnce } from '../../common/work.js';
import { buildTree } from '../../data/edit/apply-edit.js';
import { type JsonNode, toJsonNode } from '../../data/encoding/json-syntax.js';
import { readJson } from '../../data/encoding/read-json.js';
import { writeXml } from '../../data/encoding/write-xml.js';
import type { Cursor } from '../../data/tree/cursor.js';
import { openDetached } from '../../data/tree/detached-message.js';
import { NOTIFICATION_NAMESPACE } from '../../xml/namespaces.js';
import type { Schema } from '../../yang/schema.js';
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
  return { time: Date.now(), open: (schema) => messageOf(schema, name, toJsonNode(content)) };
}

export function messageOf(schema: Schema, name: string, content: JsonNode): Cursor | undefined {
  const node = schema.root.content.notifications.find(({ memberName }) => memberName === name);
  if (!node) return undefined;
  const { edits } = atOnce(readJson(content, schema.modules, node, { state: 'keep' }));
  return openDetached(schema, [], node, atOnce(buildTree(edits)).tree);
}

export function notificationXml({ time, message }: Notification): Reply {
  return inEnvelope(time, writeXml(message.ancestorAt(0), [message]));
}

export async function* inXml(notifications: AsyncIterable<Notification>): AsyncGenerator<Reply> {
  for await (const notification of notifications) yield notificationXml(notification);
}

/** RFC 5277 section 4. */
export function inEnvelope(time: number, content: Reply): Reply {
  const start = `<notification xmlns="${NOTIFICATION_NAMESPACE}"><eventTime>${new Date(time).toISOString()}</eventTime>`;
  return wrapped(XML_DECLARATION + start, content, '</notification>');
}
