import { inSlices } from '../../../common/work.js';
import { toJsonNode } from '../../../data/encoding/json-syntax.js';
import { writeXml } from '../../../data/encoding/write-xml.js';
import { selectedTree } from '../../../data/filter/selected-tree.js';
import { openTree } from '../../../data/tree/accessible-tree.js';
import type { Cursor } from '../../../data/tree/cursor.js';
import type { Branch } from '../../../data/tree/instance.js';
import type { NmdaDatastoreName } from '../../../device/datastores/nmda.js';
import { attribute } from '../../../xml/writer.js';
import { type Reply, wrapped } from '../../reply.js';
import { inEnvelope, messageOf } from '../notification.js';
import type { Subscriber } from '../stream-position.js';
import type { SubscriptionFilter } from './filter.js';
import { YANG_PUSH, YANG_PUSH_NAMESPACE } from './modules.js';
import { DynamicSubscription, type Terms } from './subscription.js';

/** What periodic and on-change subscriptions (RFC 8641) have in common. */
export abstract class DatastoreSubscription extends DynamicSubscription {
  readonly target = 'datastore';

  constructor(
    id: number,
    subscriber: Subscriber,
    terms: Terms,
    readonly datastore: NmdaDatastoreName,
  ) {
    super(id, subscriber, terms);
  }

  protected get isPastStopTime(): boolean {
    return Date.now() > (this.terms.stopTime ?? Infinity);
  }

  protected async read(serverState?: Branch): Promise<Cursor> {
    await inSlices(this.reader.prepare());
    return this.reader.datastore(this.datastore, serverState);
  }

  protected async select(root: Cursor, filter: SubscriptionFilter | undefined): Promise<Branch> {
    return inSlices(selectedTree(root, filter ? await inSlices(filter.select(root)) : [root]));
  }

  protected pushUpdate(selected: Branch): Reply | undefined {
    const contents = writeXml(openTree(this.subscriber.device.schema, selected));
    return this.update('push-update', wrapped('<datastore-contents>', contents, '</datastore-contents>'));
  }

  /**
   * Undefined if the subscriber may not receive it. It is written here and not from a tree, so that large
   * contents are streamed.
   */
  protected update(name: 'push-update' | 'push-change-update', content: Reply): Reply | undefined {
    const { id, subscriber } = this;
    const message = messageOf(subscriber.device.schema, `${YANG_PUSH}:${name}`, toJsonNode({ id }));
    if (!message || !this.reader.mayReceive(message)) {
      this.counters.excluded++;
      return undefined;
    }
    const start = `<${name}${attribute('xmlns', YANG_PUSH_NAMESPACE)}><id>${id}</id>`;
    return inEnvelope(Date.now(), wrapped(start, content, `</${name}>`));
  }
}
