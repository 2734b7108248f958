import { randomInt } from 'node:crypto';
import { causeOf } from '../../common/errors.js';
import type { Log } from '../../common/log.js';
import { Timer } from '../../common/timer.js';
import { count } from '../../common/wording.js';
import { briefly, isPauseDue, type Work } from '../../common/work.js';
import { type Diff, diffTrees, kindOf, subjectOf } from '../../data/diff/diff.js';
import { randomChange, type RandomChange } from '../../data/generate/random-change.js';
import { Random } from '../../data/generate/random.js';
import { repair } from '../../data/generate/repair.js';
import { instanceAt, TrialConfig } from '../../data/generate/trial-config.js';
import { numberParameter } from '../../data/named-parameters.js';
import { RpcError } from '../../data/rpc-error.js';
import type { Branch, Instance } from '../../data/tree/instance.js';
import { asBranch, EMPTY, pairsOf } from '../../data/tree/tree.js';
import { validateTree } from '../../data/validate/validate.js';
import type { Author, Origin } from '../../device/author.js';
import type { Committed } from '../../device/datastores/running.js';
import type { Device } from '../../device/device.js';
import { formatPath } from '../../yang/instance-path.js';
import { type DataNode, isWithin, lineageOf } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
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

const MOST_ATTEMPTS = 200;
const MOST_STARTS = 10;
const MOST_AT_ONCE = 1000;
/** Errors that any other change would get too, so that trying again is pointless. */
const FINAL_TAGS = ['in-use', 'resource-denied'];

export interface RandomChangeSettings {
  /** The source that is recorded for random changes and for the lock of a `hold-lock` fault. */
  readonly gui: Origin;
  /** The nodes that random changes never touch, because other events rely on them. */
  readonly leftAlone: (schema: Schema) => readonly DataNode[];
}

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
    private readonly outOfBand: RandomChangeSettings,
    private readonly log: Log,
    /** Called when changes in the background have begun or ended. */
    private readonly onChange: () => void,
  ) {}

  *run(parameters: ReadonlyMap<string, string>, by: Author): Work<EventOutcome> {
    const seed = parameters.get('seed') ?? String(randomInt(1_000_000));
    const rate = numberParameter(parameters, 'rate', 0, 1000, { whole: false });
    const total = numberParameter(parameters, 'count', 1, rate === undefined ? MOST_AT_ONCE : 1e9);
    const random = new Random(seed);
    const author: Author = { ...by, ...this.outOfBand.gui };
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
    const { running } = this.device;
    // Checked before any random number is drawn, so that a lock does not alter the sequence for a seed.
    running.checkWritable(author);
    let start = running.tree;
    let mended: RpcError | undefined;
    let refusal: RpcError | undefined;
    for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      if (isPauseDue()) yield;
      const trial = this.trialFrom(start, random);
      const change = randomChange(trial);
      if (!change) continue;
      try {
        const committed = yield* this.commit(trial, change, author);
        if (!committed) continue;
        const also = mended ? `, and added what the empty configuration lacked (${mended.describe()})` : '';
        return { summary: `${change.verb} ${formatPath(change.path)}${also}`, committed };
      } catch (error) {
        if (!(error instanceof RpcError) || FINAL_TAGS.includes(error.tag)) throw error;
        refusal = error;
      }
      if (start.length === 0) {
        mended = yield* this.errorOfEmpty(refusal);
        if (mended) start = yield* this.validStart(mended, random);
      }
    }
    throw new RpcError(
      'operation-failed',
      refusal
        ? `none of ${MOST_ATTEMPTS} random changes was valid; the last was refused for ${refusal.describe()}`
        : 'these modules have nothing that a random change can write',
    );
  }

  private trialFrom(tree: Branch, random: Random): TrialConfig {
    return new TrialConfig(
      { schema: this.device.schema, tree },
      tree,
      { borrowing: 0, inPlace: true },
      random,
    );
  }

  /** Throws why the change is not valid. Undefined if it changes nothing, or what must be left alone. */
  private *commit(
    trial: TrialConfig,
    { verb, path }: RandomChange,
    author: Author,
  ): Work<Committed | undefined> {
    const { running, schema } = this.device;
    // A repair would put back what was deleted.
    const error = verb === 'deleted' ? undefined : yield* repair(trial);
    if (error) throw error;
    const { tree } = trial;
    if (verb !== 'deleted' && instanceAt(tree, path) === instanceAt(running.tree, path)) return undefined;
    const diff = yield* diffTrees(schema.root, running.tree, tree);
    if (this.outOfBand.leftAlone(schema).some((node) => touches(diff, node))) return undefined;
    return yield* running.commit({ author, action: RANDOM_EVENT.name, edit: () => briefly(() => tree) });
  }

  /**
   * A device may start empty although its modules forbid that, and the first change must then make all of it
   * valid. Returns the error among those of a refusal that the empty configuration has by itself.
   */
  private *errorOfEmpty(refusal: RpcError): Work<RpcError | undefined> {
    const refused = new Set(refusal.all.map((error) => error.describe()));
    return (yield* validateTree(this.device.schema, EMPTY)).find((error) => refused.has(error.describe()));
  }

  private *validStart(first: RpcError, random: Random): Work<Branch> {
    let error: RpcError | undefined = first;
    for (let attempt = 0; attempt < MOST_STARTS; attempt++) {
      const trial = this.trialFrom(EMPTY, random);
      error = yield* repair(trial, 'whole');
      if (!error) return trial.tree;
    }
    throw new RpcError(
      'operation-failed',
      `the empty configuration is not valid, and no random change mends it: ${error.describe()}`,
    );
  }
}

/** Whether a diff sets or deletes an instance of `node`, by itself or as part of something larger. */
function touches(diff: Diff, node: DataNode): boolean {
  return diff.some(
    (change) =>
      isWithin(node, change.schema) &&
      (kindOf(change) === 'keep'
        ? touches(change.children, node)
        : holds(subjectOf(change), lineageOf(node).slice(change.schema.depth))),
  );
}

function holds(instance: Instance, [step, ...rest]: readonly DataNode[]): boolean {
  return !step || [...pairsOf(asBranch(instance), step)].some(([, child]) => holds(child, rest));
}
