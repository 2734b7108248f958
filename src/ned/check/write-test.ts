import { setImmediate as letSignalsIn, setTimeout as sleep } from 'node:timers/promises';
import { getOrCreate } from '../../common/collections.js';
import { causeOf, UserError } from '../../common/errors.js';
import { RemoteDevice } from '../../controller/remote-device.js';
import { writeEdit } from '../../data/encoding/write-edit.js';
import type { NetconfClient } from '../../netconf/client/client.js';
import { ConnectionError } from '../../netconf/client/errors.js';
import { formatPath } from '../../yang/instance-path.js';
import { type DataNode, isNonPresence, lineageOf } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import { Bench, CannotUndo } from './bench.js';
import { describeChange } from './changes.js';
import { ATTEMPTS, Planner } from './planner.js';
import { type Coverage, error, type Finding } from './report.js';
import { Tally } from './tally.js';

export interface WriteOptions {
  readonly seed: number;
  readonly validate: boolean;
  /** Ends the test once the write under way is undone. */
  readonly signal: AbortSignal;
  /** First called before anything is written. */
  readonly onProgress: (done: number, total: number) => void;
}

export interface Sides {
  readonly ned: Schema;
  readonly device: Schema;
  readonly modules: ReadonlySet<string>;
}

export type Connect = (work: (client: NetconfClient) => Promise<void>) => Promise<void>;

/** In milliseconds, before each further session after one that got nowhere. */
const PAUSES = [100, 200, 400, 800, 1600, 3200, 6400];
/** After so many, the sessions that remain only undo. */
const MOST_BREAKS = 4;
/** Inside a list that takes no new entry, every node would meet the same refusals. */
const STRIDE_INSIDE_MISSED = 7;
/** Another value is unlikely to help against these, so each uses up a third of the attempts. */
const FIRM_REFUSALS = ['access-denied', 'operation-not-supported', 'unknown-element', 'unknown-namespace'];

interface Effort {
  attempts: number;
  /** The edits that were sent, so that none goes twice. */
  readonly sent: Set<string>;
}

/** Writes each configurable node of a NED to a device, reads it back and undoes it. */
export class WriteTest {
  private readonly bench: Bench;
  private readonly tally: Tally;
  private readonly efforts = new Map<DataNode, Effort>();
  /** The parents whose leaves were refused together, and so go one by one. */
  private readonly suspects = new Set<DataNode['parent']>();
  private breaks = 0;
  private stopped: string | undefined;

  constructor(
    private readonly sides: Sides,
    private readonly options: WriteOptions,
  ) {
    this.bench = new Bench(sides.device, options.validate);
    this.tally = new Tally(sides.ned, sides.modules);
  }

  async run(connect: Connect): Promise<{ coverage: Coverage; findings: Finding[] }> {
    const { bench, tally } = this;
    this.showProgress();
    await this.persevere(connect);
    const unknown = bench.outstanding.map((change) =>
      error(
        'remainder',
        formatPath(change.path),
        `may still be ${describeChange(change)}: the undo could not be checked`,
      ),
    );
    const left = bench.remainder.map((change) =>
      error('remainder', formatPath(change.path), `${describeChange(change)} since the start, and left so`),
    );
    const remainder = [...new Map([...left, ...unknown].map((each) => [each.subject, each])).values()];
    const overwritten = bench.overwritten.map((change) =>
      error(
        'side-effect',
        formatPath(change.path),
        `${describeChange(change)} by the device or another writer while the connection was down, and undone with our write`,
      ),
    );
    const { reached, writes, refusals } = tally;
    const restored = remainder.length === 0 && !bench.isDirty;
    return {
      coverage: { total: tally.nodes.length, reached, writes, refusals, restored, stopped: this.stopped },
      findings: [...tally.findings, ...overwritten, ...remainder],
    };
  }

  private async persevere(connect: Connect): Promise<void> {
    for (;;) {
      try {
        return await connect((client) => this.session(new RemoteDevice(client)));
      } catch (failure) {
        const reason = failure instanceof UserError ? failure.message : `internal error: ${causeOf(failure)}`;
        const pause = PAUSES[this.breaks++];
        // The lock of a session that broke can outlast it, so a refusal is then worth another try.
        const mayPass = failure instanceof ConnectionError || this.bench.isDirty;
        if (failure instanceof CannotUndo || !mayPass || pause === undefined) {
          this.stopped = reason;
          return;
        }
        if (this.breaks >= MOST_BREAKS || !(failure instanceof UserError)) this.stopped ??= reason;
        if (this.options.signal.aborted) this.stopped ??= 'interrupted';
        if (this.stopped !== undefined && !this.bench.isDirty) return;
        await sleep(pause);
      }
    }
  }

  private async session(remote: RemoteDevice): Promise<void> {
    const { bench, tally, sides, options } = this;
    await bench.attach(remote);
    const planner = new Planner(sides.ned, (await remote.readWhatFits(sides.ned)).tree, options.seed);
    // A container without presence is reached by what is in it.
    for (const node of tally.nodes.filter((each) => !isNonPresence(each))) {
      while (tally.open.has(node) && this.stopped === undefined) {
        await letSignalsIn();
        if (options.signal.aborted) this.stopped = 'interrupted';
        else await this.attempt(node, planner);
        this.showProgress();
      }
    }
    if (this.stopped === undefined) for (const node of tally.nodes) tally.giveUp(node);
    this.showProgress();
    await bench.read();
  }

  private async attempt(node: DataNode, planner: Planner): Promise<void> {
    const { bench, tally } = this;
    const effort = getOrCreate(this.efforts, node, () => ({ attempts: 0, sent: new Set<string>() }));
    const attempt = effort.attempts;
    if (attempt >= ATTEMPTS) return tally.giveUp(node);
    effort.attempts += lineageOf(node).some((each) => tally.isMissed(each)) ? STRIDE_INSIDE_MISSED : 1;

    const isAccompanied = attempt === 0 && (node.kind === 'list' || !this.suspects.has(node.parent));
    const plan = planner.plan(node, attempt, isAccompanied ? tally.open : new Set());
    // What goes wrong in company need not be this node's fault.
    const blame = (reason: string, isDevices: boolean): void => {
      if (isAccompanied) this.suspects.add(node.parent);
      else tally.noteReason(node, reason, isDevices);
    };
    if (typeof plan === 'string') return tally.noteReason(node, plan, false);
    const foreseen = bench.foresee(plan.diff);
    if (typeof foreseen === 'string') return blame(foreseen, false);

    const edit = writeEdit(plan.diff);
    if (effort.sent.has(edit) && attempt > 1) return;

    tally.writes++;
    const trial = await bench.write(plan.diff, foreseen).catch((failure: unknown) => {
      blame(`writing it ends the session: ${causeOf(failure)}`, true);
      // Once may be chance. Twice in a row, the other nodes get their turn.
      if (this.breaks === 1) tally.giveUp(node);
      throw failure;
    });
    tally.noteTrial(plan, trial);
    await bench.undo();
    this.breaks = 0;
    effort.sent.add(edit);
    const { refusal } = trial;
    if (!refusal) return planner.noteAccepted(plan);
    blame(`the device refuses it: ${refusal.message}`, true);
    if (!isAccompanied && FIRM_REFUSALS.includes(refusal.tag)) effort.attempts += ATTEMPTS / 3;
  }

  private showProgress(): void {
    const { nodes, open } = this.tally;
    this.options.onProgress(nodes.length - open.size, nodes.length);
  }
}
