import { limits, pastLimit } from '../../../common/limits.js';
import { mergeState } from '../../../data/edit/merge-state.js';
import { type JsonNode, toJsonNode } from '../../../data/encoding/json-syntax.js';
import type { Branch } from '../../../data/tree/instance.js';
import type { Schema } from '../../../yang/schema.js';
import type { EventStreams } from '../stream.js';
import { SUBSCRIBED_NOTIFICATIONS } from './modules.js';
import { refusal } from './refusal.js';
import type { DynamicSubscription } from './subscription.js';

/** The dynamic subscriptions of one device. */
export class DynamicSubscriptions {
  private subscriptions: DynamicSubscription[] = [];
  private lastId = 0;

  get active(): readonly DynamicSubscription[] {
    return (this.subscriptions = this.subscriptions.filter(({ isActive }) => isActive));
  }

  ofSession(sessionId: number): DynamicSubscription[] {
    return this.active.filter(({ subscriber }) => subscriber.author.sessionId === sessionId);
  }

  add(create: (id: number) => DynamicSubscription): DynamicSubscription {
    if (this.active.length >= limits.subscriptions) {
      throw refusal(
        'insufficient-resources',
        pastLimit('subscriptions', 'the device has %s subscriptions already'),
      );
    }
    const subscription = create(this.lastId + 1);
    this.lastId++;
    this.subscriptions.push(subscription);
    return subscription;
  }

  endSession(sessionId: number): void {
    for (const subscription of this.ofSession(sessionId)) subscription.delete();
    this.subscriptions = this.subscriptions.filter(({ isActive }) => isActive);
  }

  /** Adds `/streams` and `/subscriptions` of RFC 8639 to the server's state data. */
  withState(tree: Branch, streams: EventStreams, schema: Schema): Branch {
    const stream = streams.all.map(({ name, description, created, aged }) => ({
      name,
      description,
      'replay-support': [null],
      'replay-log-creation-time': created.toISOString(),
      'replay-log-aged-time': aged?.toISOString(),
    }));
    const object = (...members: [string, JsonNode][]): JsonNode => ({ kind: 'object', members, line: 1 });
    const state = object(
      [`${SUBSCRIBED_NOTIFICATIONS}:streams`, toJsonNode({ stream })],
      [
        `${SUBSCRIBED_NOTIFICATIONS}:subscriptions`,
        object(['subscription', { kind: 'array', items: this.active.map((each) => each.state), line: 1 }]),
      ],
    );
    return mergeState(schema, tree, state);
  }
}
