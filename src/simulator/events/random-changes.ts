import { randomInt } from 'node:crypto';
import { causeOf } from '../../common/errors.js';
import type { Log } from '../../common/log.js';
import { Timer } from '../../common/timer.js';
import { count } from '../../common/wording.js';
import { isPauseDue, type Work } from '../../common/work.js';
import { randomEdit } from '../../data/generate/random-edit.js';
import { Random } from '../../data/generate/random.js';
import { numberParameter } from '../../data/named-parameters.js';
import { RpcError } from '../../data/rpc-error.js';
import type { Author, Origin } from '../../device/author.js';
import type { Device } from '../../device/device.js';
import { formatPath } from '../../yang/instance-path.js';
import type { EventOutcome, EventSpec } from './event.js';

export const RANDOM_EVENT: EventSpec = {
  name: 'random',
  description: 'someone makes a valid change somewhere, whatever the modules',
  parameters: {
    seed: 'the same seed makes the same changes to the same configuration',
    count: 'how many changes (default: 1, or no end with a rate)',
    rate: 'changes a second, in the background; 0 stops them',
  },
};

const MOST_ATTEMPTS = 500;
const MOST_AT_ONCE = 1000;
/** Errors that any other change would get too, so that trying again is pointless. */
const FINAL_TAGS = ['in-use', 'resource-denied'];

interface Series {
  readonly interval: number;
  left: number;
  readonly random: Random;
  readonly author: Author;
}

/** Random changes of running, at once or at a rate. */
export class RandomChanges {
  /** A description of the changes that are running in the background, for `status`. */
  activity: string | undefined;
  private series: Series | undefined;
  private readonly timer = new Timer();

  constructor(
    private readonly device: Device,
    private readonly gui: Origin,
    private readonly log: Log,
    /** Called when changes in the background have begun or ended. */
    private readonly onChange: () => void,
  ) {}

  *run(parameters: ReadonlyMap<string, string>, by: Author): Work<EventOutcome> {
    const seed = parameters.get('seed') ?? String(randomInt(1_000_000));
    const rate = numberParameter(parameters, 'rate', 0, 1000, { whole: false });
    const total = numberParameter(parameters, 'count', 1, rate === undefined ? MOST_AT_ONCE : 1e9);
    const random = new Random(seed);
    const author: Author = { ...by, ...this.gui };
    if (rate === undefined) {
      let last = yield* this.change(random, author);
      for (let made = 1; made < (total ?? 1); made++) last = yield* this.change(random, author);
      return {
        ...last,
        summary: `${(total ?? 1) > 1 ? `made ${total} changes, and last ` : ''}${last.summary}; seed=${seed}`,
      };
    }
    this.stop();
    if (rate === 0) return { summary: 'stopped the random changes' };
    this.activity = `random changes, ${rate} a second${total ? `, ${count(total, 'change')} in all` : ''}; seed=${seed}`;
    this.schedule((this.series = { interval: 1000 / rate, left: total ?? Infinity, random, author }));
    this.onChange();
    return { summary: `started ${this.activity}` };
  }

  stop(): void {
    if (!this.series) return;
    this.timer.clear();
    this.activity = undefined;
    this.series = undefined;
    this.onChange();
  }

  private schedule(series: Series): void {
    if (series.left === 0) return this.stop();
    this.timer.set(series.interval, () => this.device.queue.post(this.nextInSeries(series)));
  }

  /** Makes one change of the series. If a lock blocks it, it is skipped and does not count. */
  private *nextInSeries(series: Series): Work<void> {
    if (this.series !== series) return;
    try {
      yield* this.change(series.random, series.author);
      series.left--;
    } catch (error) {
      if (!(error instanceof RpcError && error.tag === 'in-use')) {
        this.log.warn({ cause: causeOf(error) }, 'the random changes have stopped');
        return this.stop();
      }
    }
    this.schedule(series);
  }

  private *change(random: Random, author: Author): Work<EventOutcome> {
    const { behaviour, running } = this.device;
    // Checked before any random number is drawn, so that a lock does not alter the sequence for a seed.
    running.checkWritable(author);
    for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      if (isPauseDue()) yield;
      const found = randomEdit(behaviour.stateOf(running).root, random);
      try {
        const planned = found && { edits: [found.edit], summary: `${found.verb} ${formatPath(found.path)}` };
        const committed =
          planned && (yield* behaviour.applyChange(planned, running, { author, action: RANDOM_EVENT.name }));
        if (committed) return { summary: planned.summary, committed };
      } catch (error) {
        if (!(error instanceof RpcError) || FINAL_TAGS.includes(error.tag)) throw error;
      }
    }
    throw new RpcError(
      'operation-failed',
      `none of ${MOST_ATTEMPTS} random changes was valid under these modules`,
    );
  }
}
