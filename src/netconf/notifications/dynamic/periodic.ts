import type { Branch } from '../../../data/tree/instance.js';
import { identityOf, type NmdaDatastoreName } from '../../../device/datastores/nmda.js';
import type { Subscriber } from '../stream-position.js';
import { formatTime } from '../time.js';
import { DatastoreSubscription } from './datastore-subscription.js';
import type { Step, Terms } from './subscription.js';

/** In centiseconds, like every period of RFC 8641. */
export const SHORTEST_PERIOD = 10;

export interface Periodic {
  readonly period: number;
  readonly anchorTime: number | undefined;
}

/** Sends all of its selection at intervals. The updates that a slow receiver has no time for are left out. */
export class PeriodicSubscription extends DatastoreSubscription {
  private due: number;

  /** `serverState` gives the state data that the server keeps about itself. */
  constructor(
    id: number,
    subscriber: Subscriber,
    terms: Terms,
    datastore: NmdaDatastoreName,
    private trigger: Periodic,
    private readonly serverState: () => Branch,
  ) {
    super(id, subscriber, terms, datastore);
    this.due = firstUpdate(trigger);
  }

  /** It keeps its anchor time unless it is given another. */
  reschedule({ period, anchorTime = this.trigger.anchorTime }: Periodic): void {
    this.trigger = { period, anchorTime };
    this.due = firstUpdate(this.trigger);
  }

  protected policy(): object {
    const { period, anchorTime } = this.trigger;
    return {
      datastore: identityOf(this.datastore),
      periodic: { period, 'anchor-time': formatTime(anchorTime) },
    };
  }

  protected async step(): Promise<Step> {
    const now = Date.now();
    if (this.isPastStopTime) return 'stop-time';
    if (now < this.due) return this.due;
    this.due = nextAfter(now, this.due, this.trigger.period);
    const root = await this.read(this.datastore === 'operational' ? this.serverState() : undefined);
    return this.pushUpdate(await this.select(root, this.terms.filter)) ?? this.due;
  }
}

/** RFC 8641 section 4.2: without an anchor time, the first update is the anchor. */
function firstUpdate({ period, anchorTime }: Periodic): number {
  return anchorTime === undefined ? Date.now() : nextAfter(Date.now(), anchorTime, period);
}

/** The first time after `now` that is a whole number of periods away from `anchor`, which may be in the future. */
export function nextAfter(now: number, anchor: number, period: number): number {
  const interval = period * 10;
  return anchor + (Math.floor((now - anchor) / interval) + 1) * interval;
}
