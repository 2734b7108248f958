import { pause } from '../../../common/work.js';
import { type JsonNode, toJsonNode } from '../../../data/encoding/json-syntax.js';
import { RpcError } from '../../../data/rpc-error.js';
import type { Reader } from '../../../device/reader.js';
import type { Reply } from '../../reply.js';
import { messageOf, notificationXml } from '../notification.js';
import type { Subscriber } from '../stream-position.js';
import { formatTime } from '../time.js';
import { Wakeup } from '../wakeup.js';
import { namedFilter, type SubscriptionFilter, type Target } from './filter.js';
import { SUBSCRIBED_NOTIFICATIONS } from './modules.js';

/** What `modify-subscription` can change in any subscription. */
export interface Terms {
  readonly filter: SubscriptionFilter | undefined;
  readonly stopTime: number | undefined;
}

/** A notification to send, the time until which there is nothing to do, or the end. */
export type Step = Reply | number | 'stop-time';

/**
 * A dynamic subscription (RFC 8639 section 2.4). It makes a notification only when the one before has been
 * sent, so a slow receiver costs no memory and holds up nobody.
 */
export abstract class DynamicSubscription {
  abstract readonly target: Target;
  protected readonly wakeup = new Wakeup();
  protected readonly counters = { sent: 0, excluded: 0 };
  private readonly stateNotifications: Reply[] = [];
  private hasEnded = false;

  constructor(
    readonly id: number,
    readonly subscriber: Subscriber,
    public terms: Terms,
  ) {}

  get isActive(): boolean {
    return !this.hasEnded;
  }

  /** Its entry in `/subscriptions`. */
  get state(): JsonNode {
    const receiver = {
      name: `NETCONF session ${this.subscriber.author.sessionId}`,
      'sent-event-records': this.counters.sent,
      'excluded-event-records': this.counters.excluded,
      state: 'active',
    };
    return this.described({ receivers: { receiver } });
  }

  /** The notifications, until the subscription ends. */
  async *notifications(): AsyncGenerator<Reply> {
    const stopListening = [this.listen(), this.subscriber.device.queue.afterEach(() => this.deviceChanged())];
    try {
      while (this.isActive || this.stateNotifications.length > 0) {
        const isAboutState = this.stateNotifications.length > 0;
        const update = isAboutState ? undefined : await this.advance();
        if (!update && !isAboutState) continue;
        // This lets the reply to a request go out before the notification that it caused.
        await pause();
        const notification = isAboutState ? this.stateNotifications.shift() : this.isActive && update;
        if (notification) yield notification;
      }
    } finally {
      for (const stop of stopListening) stop?.();
    }
  }

  modify(terms: Terms): void {
    this.terms = terms;
    this.announce('subscription-modified', this.described({}));
  }

  /** Ends it at the subscriber's wish, so nothing more is sent (RFC 8639 section 2.4.4). */
  delete(): void {
    this.hasEnded = true;
    this.stateNotifications.length = 0;
    this.wakeup.wake();
  }

  terminate(reason: 'no-such-subscription' | 'filter-unavailable'): void {
    if (this.hasEnded) return;
    this.announce('subscription-terminated', toJsonNode({ id: this.id, reason }));
    this.hasEnded = true;
  }

  protected abstract step(): Promise<Step>;

  /** The parameters that depend on its kind, in the JSON of RFC 7951. */
  protected abstract policy(): object;

  /** Has the loop woken by whatever else it waits for, and gives the function that stops that. */
  protected listen(): (() => void) | undefined {
    return undefined;
  }

  protected deviceChanged(): void {
    if (this.terms.filter?.reference) this.wakeup.wake();
  }

  /** Without the session, whose open transaction is no part of running yet. */
  protected get reader(): Reader {
    const { device, author } = this.subscriber;
    return device.readerFor({ ...author, sessionId: undefined });
  }

  /** Sends a subscription state notification, which nothing filters out (RFC 8639 section 2.7). */
  protected announce(name: string, content: JsonNode): void {
    const message = messageOf(this.subscriber.device.schema, `${SUBSCRIBED_NOTIFICATIONS}:${name}`, content);
    if (message) this.stateNotifications.push(notificationXml({ time: Date.now(), message }));
    this.wakeup.wake();
  }

  private async advance(): Promise<Reply | undefined> {
    try {
      if (this.followNamedFilter()) return undefined;
      const step = await this.step();
      if (this.hasEnded) return undefined;
      if (typeof step === 'object') {
        this.counters.sent++;
        return step;
      }
      if (step === 'stop-time') this.terminate('no-such-subscription');
      else await this.wakeup.sleepUntil(Math.min(step, (this.terms.stopTime ?? Infinity) + 1));
    } catch (error) {
      // The filter is past the limit on its work, or has been redefined as one that is not valid.
      if (!(error instanceof RpcError)) throw error;
      this.terminate('filter-unavailable');
    }
    return undefined;
  }

  /** RFC 8639 sections 2.7.2 and 2.7.3. True if the filter has changed or is gone. */
  private followNamedFilter(): boolean {
    const known = this.terms.filter;
    if (!known?.reference) return false;
    const filter = namedFilter(
      this.target,
      known.reference.name,
      this.reader.configuration('running'),
      known,
    );
    if (!filter) this.terminate('filter-unavailable');
    else if (filter !== known) this.modify({ ...this.terms, filter });
    return filter !== known;
  }

  private described(more: object): JsonNode {
    const { filter, stopTime } = this.terms;
    const json = toJsonNode({
      id: this.id,
      ...this.policy(),
      'stop-time': formatTime(stopTime),
      encoding: 'encode-xml',
      ...more,
    });
    if (filter && json.kind === 'object') json.members.push(filter.member);
    return json;
  }
}
