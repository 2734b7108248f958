import type { Log } from '../common/log.js';
import type { Work } from '../common/work.js';
import type { Branch } from '../data/tree/instance.js';
import type { Author } from '../device/author.js';
import type { Committed } from '../device/datastores/running.js';
import type { Device } from '../device/device.js';
import type { SimulatorTable } from '../store/simulator-table.js';
import type { DeviceEvent, EventOutcome } from './events/event.js';
import { Injector } from './events/injector.js';
import { RANDOM_EVENT, RandomChanges, type RandomChangeSettings } from './events/random-changes.js';
import { Faults } from './faults/faults.js';
import type { CommitAttempts } from './sync/commit-attempts.js';
import { Controllers } from './sync/controllers.js';
import { SyncTracking } from './sync/sync-tracking.js';

/** The vendor-specific ways in which the configuration changes without the controller. */
export interface OutOfBand extends RandomChangeSettings {
  readonly events: readonly DeviceEvent[];
}

export interface SimulatorParts {
  readonly table: SimulatorTable;
  /** Shared by the devices of a lab. */
  readonly attempts: CommitAttempts;
  readonly log: Log;
}

const INJECTIONS = 'injections';

/** What makes a device a simulator: injected events and faults, and the knowledge of who is in sync. */
export class Simulator {
  readonly injector = new Injector();
  readonly faults: Faults;
  readonly randomChanges: RandomChanges;
  readonly controllers: Controllers;
  readonly syncTracking: SyncTracking;
  /** The faults and random changes that were on when the lab last stopped, in words. They do not survive that. */
  readonly lostInjections: readonly string[];
  private readonly table: SimulatorTable;
  private isStopped = false;

  constructor(
    readonly device: Device,
    { events, gui, leftAlone }: OutOfBand,
    { table, attempts, log }: SimulatorParts,
  ) {
    this.table = table;
    this.lostInjections = table.read<string[]>(INJECTIONS).flat();
    if (this.lostInjections.length > 0) table.remove(INJECTIONS);
    const onChange = (): void => this.saveInjections();
    const { locks, queue } = device;
    this.faults = new Faults(locks, this.injector, gui, onChange);
    this.randomChanges = new RandomChanges(device, { gui, leftAlone }, log, onChange);
    this.controllers = new Controllers(device, table);
    this.syncTracking = new SyncTracking(device, this.controllers, attempts);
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
    this.isStopped = true;
    this.randomChanges.stop();
  }

  private saveInjections(): void {
    if (this.isStopped) return;
    const faults = this.faults.all.map(
      ({ effect, match }) => `fault ${effect.kind}${match.rpc ? ` rpc=${match.rpc}` : ''}`,
    );
    this.table.write(INJECTIONS, [...faults, this.randomChanges.activity ?? []].flat());
  }

  private *runEvent(
    event: DeviceEvent,
    parameters: ReadonlyMap<string, string>,
    by: Author,
  ): Work<EventOutcome> {
    const { behaviour, running } = this.device;
    const plan = event.plan(behaviour.stateOf(running), parameters);
    const planned = 'summary' in plan ? plan : yield* plan;
    const who = { author: { ...by, ...event.author }, action: event.name };
    return { summary: planned.summary, committed: yield* behaviour.applyChange(planned, running, who) };
  }
}
