import { inSlices } from '../../../common/work.js';
import { patchBetween, type PatchEdit, writePatch } from '../../../data/encoding/write-patch.js';
import { openTree } from '../../../data/tree/accessible-tree.js';
import type { Cursor } from '../../../data/tree/cursor.js';
import type { Branch } from '../../../data/tree/instance.js';
import { identityOf, type NmdaDatastoreName } from '../../../device/datastores/nmda.js';
import { type Reply, wrapped } from '../../reply.js';
import type { Subscriber } from '../stream-position.js';
import { Churn } from './churn.js';
import { DatastoreSubscription } from './datastore-subscription.js';
import type { SubscriptionFilter } from './filter.js';
import type { Step, Terms } from './subscription.js';

export interface OnChange {
  /** In centiseconds. */
  readonly dampeningPeriod: number;
  readonly syncOnStart: boolean;
  readonly excludedChanges: readonly string[];
}

/** The datastore at one moment, and what a filter selects of it. */
interface Snapshot {
  readonly root: Cursor;
  readonly filter: SubscriptionFilter | undefined;
  readonly selected: Branch;
}

/**
 * Sends how its selection differs from what it last sent. A slow receiver therefore gets several commits in one
 * patch, and misses none. The server's own state is left out, since every update would change its counters.
 */
export class OnChangeSubscription extends DatastoreSubscription {
  /** The datastore as the receiver knows it. It has no selection until the first step has made one. */
  private sent: Snapshot | Pick<Snapshot, 'root'>;
  /** Later than `sent` during a dampening period. */
  private seen: Snapshot | undefined;
  private churn = new Churn();
  private needsSync: boolean;
  private lastUpdate = -Infinity;
  /** How many patches have followed the last `push-update`. */
  private patches = 0;
  /** Whether access control has held back the last update, so that the receiver's copy is out of date. */
  private hasGap = false;

  constructor(
    id: number,
    subscriber: Subscriber,
    terms: Terms,
    datastore: NmdaDatastoreName,
    public trigger: OnChange,
  ) {
    super(id, subscriber, terms, datastore);
    this.sent = { root: this.reader.datastore(datastore) };
    this.needsSync = trigger.syncOnStart;
  }

  /** RFC 8641 section 4.4.4. */
  resync(): void {
    this.needsSync = true;
    this.wakeup.wake();
  }

  override modify(terms: Terms): void {
    if (terms.filter !== this.terms.filter) this.needsSync ||= this.trigger.syncOnStart;
    super.modify(terms);
  }

  protected policy(): object {
    const { dampeningPeriod, syncOnStart, excludedChanges } = this.trigger;
    return {
      datastore: identityOf(this.datastore),
      'on-change': {
        'dampening-period': dampeningPeriod,
        'sync-on-start': syncOnStart,
        'excluded-change': excludedChanges,
      },
    };
  }

  protected override deviceChanged(): void {
    this.wakeup.wake();
  }

  protected async step(): Promise<Step> {
    if (this.isPastStopTime) return 'stop-time';
    const { needsSync } = this;
    const { filter } = this.terms;
    this.needsSync = false;
    const now = await this.snapshot(await this.read(), filter, this.seen);
    if (needsSync) return this.sendAs(now, this.syncUpdate(now));

    // A new filter is applied to the old data too, so that what it no longer selects does not look deleted.
    const sent = await this.snapshot(this.sent.root, filter, 'selected' in this.sent ? this.sent : undefined);
    if (this.seen?.filter !== filter) [this.seen, this.churn] = [sent, new Churn()];
    const seen = this.seen ?? sent;
    [this.sent, this.seen] = [sent, now];
    const due = this.lastUpdate + this.trigger.dampeningPeriod * 10;
    if (Date.now() < due) {
      this.churn.record((await this.editsBetween(seen, now)).filter((edit) => this.isWanted(edit)));
      return due;
    }
    const root = openTree(this.subscriber.device.schema, now.selected);
    const all = await inSlices(this.churn.addedTo(await this.editsBetween(sent, now), root));
    const edits = all.filter((edit) => this.isWanted(edit));
    const hasNews = edits.length > 0 || this.churn.isIncomplete;
    return this.sendAs(now, hasNews ? this.changeUpdate(edits) : undefined);
  }

  /** Reuses what `known` has selected, if neither the data nor the filter has changed since. */
  private async snapshot(
    root: Cursor,
    filter: Snapshot['filter'],
    known: Snapshot | undefined,
  ): Promise<Snapshot> {
    if (known?.root.data === root.data && known.filter === filter) return known;
    return { root, filter, selected: await this.select(root, filter) };
  }

  private editsBetween(before: Snapshot, after: Snapshot): Promise<PatchEdit[]> {
    return inSlices(patchBetween(this.subscriber.device.schema, before.selected, after.selected));
  }

  private isWanted({ operation }: PatchEdit): boolean {
    return !this.trigger.excludedChanges.includes(operation);
  }

  private syncUpdate({ selected }: Snapshot): Reply | undefined {
    const update = this.pushUpdate(selected);
    this.patches = 0;
    this.hasGap = !update;
    return update;
  }

  private changeUpdate(edits: readonly PatchEdit[]): Reply | undefined {
    const patch = writePatch(`patch-${++this.patches}`, edits);
    const end = `</datastore-changes>${this.hasGap || this.churn.isIncomplete ? '<incomplete-update/>' : ''}`;
    const update = this.update('push-change-update', wrapped('<datastore-changes>', patch, end));
    this.hasGap = !update;
    return update;
  }

  /** Takes `now` for what the receiver has, once it gets `update`. */
  private sendAs(now: Snapshot, update: Reply | undefined): Step {
    this.sent = this.seen = now;
    this.churn = new Churn();
    if (update) this.lastUpdate = Date.now();
    return update ?? Infinity;
  }
}
