import type { Log } from '../common/log.js';
import type { Work } from '../common/work.js';
import type { Branch } from '../data/tree/instance.js';
import type { Author, Origin } from '../device/author.js';
import type { Committed } from '../device/datastores/running.js';
import type { Device } from '../device/device.js';
import type { DeviceEvent, EventOutcome } from './events/event.js';
import { Injector } from './events/injector.js';
import { RANDOM_EVENT, RandomChanges } from './events/random-changes.js';
import { Faults } from './faults/faults.js';
import { Controllers } from './sync/controllers.js';

/** The vendor-specific ways in which the configuration changes without the controller. */
export interface OutOfBand {
  readonly events: readonly DeviceEvent[];
  /** The source that is recorded for random changes and for the lock of a `hold-lock` fault. */
  readonly gui: Origin;
}

/** What makes a device a simulator: injected events and faults, and the knowledge of who is in sync. */
export class Simulator {
  readonly injector = new Injector();
  readonly faults: Faults;
  readonly randomChanges: RandomChanges;
  readonly controllers: Controllers;

  constructor(
    readonly device: Device,
    { events, gui }: OutOfBand,
    log: Log,
  ) {
    const { schema, running, history, locks, queue } = device;
    this.faults = new Faults(locks, this.injector, gui);
    this.randomChanges = new RandomChanges(device, gui, log);
    this.controllers = new Controllers(schema, running, history);
    for (const event of events) {
      this.injector.add(event, (parameters, by) => queue.run(this.runEvent(event, parameters, by)));
    }
    this.injector.add(RANDOM_EVENT, (parameters, by) => queue.run(this.randomChanges.run(parameters, by)));
  }

  /** A lock that a fault holds is lost in a failover, like any other. */
  *failOver(): Work<void> {
    this.faults.clear(({ effect }) => effect.kind === 'hold-lock');
    yield* this.device.failOver();
  }

  /** Resets the device, and ends its random changes. */
  *reset(author: Author, tree?: Branch): Work<Committed | undefined> {
    const committed = yield* this.device.reset(author, tree);
    this.randomChanges.stop();
    return committed;
  }

  async stop(): Promise<void> {
    await this.device.stop();
    this.randomChanges.stop();
  }

  private *runEvent(
    event: DeviceEvent,
    parameters: ReadonlyMap<string, string>,
    by: Author,
  ): Work<EventOutcome> {
    const { behaviour, running } = this.device;
    const planned = event.plan(behaviour.stateOf(running), parameters);
    const who = { author: { ...by, ...event.author }, action: event.name };
    return { summary: planned.summary, committed: yield* behaviour.applyChange(planned, running, who) };
  }
}
