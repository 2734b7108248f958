import { limits } from '../../common/limits.js';
import { atOnce } from '../../common/work.js';
import { buildTree } from '../../data/edit/apply-edit.js';
import { toJsonNode } from '../../data/encoding/json-syntax.js';
import { readJson } from '../../data/encoding/read-json.js';
import { openMessage, openTree } from '../../data/tree/accessible-tree.js';
import type { Cursor } from '../../data/tree/cursor.js';
import { EMPTY } from '../../data/tree/tree.js';
import type { Schema } from '../../yang/schema.js';

export const STREAM_NAME = 'NETCONF';

/** An event is kept as a plain object until it is sent, so that a commit does not pay for encoding it. */
export interface StreamEvent {
  readonly time: number;
  /** A top-level notification, as `module:name`. */
  readonly name: string;
  readonly content: object;
}

/** The event stream of RFC 5277 section 3.2, with its replay log. Events are numbered from 0. */
export class EventStream {
  private readonly created = new Date();
  private readonly capacity = limits.replay;
  private readonly ring: StreamEvent[] = [];
  private readonly listeners = new Set<() => void>();
  private count = 0;
  private agedTime: number | undefined;

  /** The number of the oldest event that is still in the log. */
  get first(): number {
    return Math.max(0, this.count - this.capacity);
  }

  /** The number that the next event will have. */
  get end(): number {
    return this.count;
  }

  /** Its entry in `/netconf/streams`. */
  get state(): object {
    return {
      name: STREAM_NAME,
      description: 'The events of RFC 6470',
      replaySupport: true,
      replayLogCreationTime: this.created.toISOString(),
      replayLogAgedTime: this.agedTime === undefined ? undefined : new Date(this.agedTime).toISOString(),
    };
  }

  at(number: number): StreamEvent | undefined {
    return number >= this.first && number < this.end ? this.ring[number % this.capacity] : undefined;
  }

  publish(name: string, content: object): void {
    const slot = this.count++ % this.capacity;
    this.agedTime = this.ring[slot]?.time;
    this.ring[slot] = { time: Date.now(), name, content };
    for (const listener of this.listeners) listener();
  }

  /** Gives the function that stops the listening. */
  listen(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }
}

/**
 * The event as the only child of a root, where filters expect it. What the user's modules or deviations do not
 * have is left out, which may be the whole event.
 */
export function openEvent({ name, content }: StreamEvent, schema: Schema): Cursor | undefined {
  const node = schema.root.content.notifications.find(({ memberName }) => memberName === name);
  if (!node) return undefined;
  const { tree } = atOnce(
    buildTree(readJson(toJsonNode(content), schema.modules, node, { state: 'keep' }).edits),
  );
  return openMessage(openTree(schema, EMPTY, { withState: true }), node, tree, { alone: true });
}
