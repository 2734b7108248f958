import { EventEmitter, once } from 'node:events';
import { getConfig } from '../support/client.js';
import { applyPatch, contentOf } from '../support/yang-patch.js';
import { compare, Lost, Violation } from './model.js';

const ON_CHANGE =
  '<establish-subscription xmlns="urn:ietf:params:xml:ns:yang:ietf-subscribed-notifications" ' +
  'xmlns:yp="urn:ietf:params:xml:ns:yang:ietf-yang-push" xmlns:ds="urn:ietf:params:xml:ns:yang:ietf-datastores">' +
  '<yp:datastore>ds:running</yp:datastore><yp:on-change/></establish-subscription>';

/** An on-change subscriber to running. It keeps a copy that only the patches change. */
export class Subscriber extends EventEmitter {
  patches = 0;
  private subscription;
  private copy;
  private failure;

  constructor(
    private user,
    private schema,
  ) {
    super();
  }

  get login() {
    return this.user.login;
  }

  /** Subscribes, unless it has done so since the last restart. */
  start() {
    this.throwIfFailed();
    return (this.subscription ??= this.subscribe().catch((error) => {
      this.end(error);
      throw error;
    }));
  }

  /**
   * Waits for the patch with the last increment of the counter. The copy must then equal what `reader` reads, who
   * has the subscriber's login and holds the lock on running.
   */
  async check(reader, counter) {
    const [id] = counter.ids;
    const count = counter.expected.value[id];
    const hasCount = (network) => network.value('id') === id && network.value('name') === count;
    const running = (await reader.rpc(getConfig('running'))).one('data');
    while (!this.copy?.all('network').some(hasCount)) {
      this.throwIfFailed();
      if (!this.subscription) throw new Lost();
      await once(this, 'change');
    }
    const [copied, read] = [this.copy, running].map((data) => contentOf(data, this.schema.root));
    compare(`the copy of the subscriber ${this.login.username}`, copied, read);
  }

  throwIfFailed() {
    if (this.failure) throw this.failure;
  }

  private async subscribe() {
    await this.user.connect();
    await this.user.rpc(ON_CHANGE);
    this.follow().catch((error) => this.end(error));
  }

  private async follow() {
    for (;;) {
      const notification = await this.user.receive();
      const patch = notification.one('yang-patch');
      try {
        if (!patch && this.copy) throw new Error('it is no patch');
        if (patch) applyPatch(this.copy, patch, this.schema);
        else this.copy = notification.one('datastore-contents');
      } catch (error) {
        throw new Violation(`a subscriber cannot apply ${notification.xml}: ${error.message}`);
      }
      if (patch) this.patches++;
      this.emit('change');
    }
  }

  private end(error) {
    if (!(error instanceof Lost)) this.failure ??= error;
    // No fault of the soak matches a subscription, so only a kill may end one.
    if (this.user.cutOff > 0) this.failure ??= new Violation('the session of a subscriber was cut off');
    this.subscription = this.copy = undefined;
    this.emit('change');
  }
}
