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
import { BoundsTest, type Send } from './bounds-test.js';
import { CoverageTracker } from './coverage-tracker.js';
import { ATTEMPTS, EditGenerator, type TestEdit } from './edit-generator.js';
import { describeChange } from './node-changes.js';
import { type Coverage, error, type Finding } from './report.js';
import { CannotUndo, UndoableWriter } from './undoable-writer.js';

export interface WriteOptions {
  readonly seed: number;
  readonly validate: boolean;
  /** Ends the test once the write under way is undone. */
  readonly signal: AbortSignal;
  /** First called before anything is written. */
  readonly onProgress: (done: number, total: number) => void;
}

export interface Schemas {
  readonly ned: Schema;
  readonly device: Schema;
  readonly modules: ReadonlySet<string>;
}

export type Connect = <Result>(work: (client: NetconfClient) => Promise<Result>) => Promise<Result>;

/** Milliseconds to wait before each reconnect, while sessions keep failing without completing a write. */
const PAUSES = [100, 200, 400, 800, 1600, 3200, 6400];
/** After this many failed sessions in a row, we reconnect only to undo the pending write. */
const MOST_BROKEN_SESSIONS = 4;
/**
 * Inside a list or container that could not be written, every node is likely to be refused too. So each
 * attempt there counts as this many.
 */
const STRIDE_INSIDE_MISSED = 7;
/** Error-tags that another value is unlikely to avoid. Each one uses up a third of a node's attempts. */
const FIRM_REFUSALS = ['access-denied', 'operation-not-supported', 'unknown-element', 'unknown-namespace'];

interface NodeAttempts {
  attempts: number;
  /** The edits that were already sent, so that they are not repeated. */
  readonly sent: Set<string>;
}

/** Writes each configurable node of a NED to a device, reads it back and undoes it. */
export class WriteTest {
  private readonly writer: UndoableWriter;
  private readonly tracker: CoverageTracker;
  private readonly attemptsByNode = new Map<DataNode, NodeAttempts>();
  /**
   * The parents whose leaves were refused in one combined edit. Their leaves are then written one at a time.
   */
  private readonly refusedTogether = new Set<DataNode['parent']>();
  private readonly bounds = new BoundsTest();
  private brokenSessions = 0;
  private stopped: string | undefined;

  constructor(
    private readonly schemas: Schemas,
    private readonly options: WriteOptions,
  ) {
    this.writer = new UndoableWriter(schemas.device, options.validate);
    this.tracker = new CoverageTracker(schemas.ned, schemas.modules);
  }

  async run(connect: Connect): Promise<{ coverage: Coverage; findings: Finding[] }> {
    const { writer, tracker } = this;
    this.showProgress();
    await this.runWithReconnects(connect);
    const unknown = writer.outstanding.map((change) =>
      error(
        'remainder',
        formatPath(change.path),
        `may still be ${describeChange(change)}: the undo could not be checked`,
      ),
    );
    const left = writer.remainder.map((change) =>
      error('remainder', formatPath(change.path), `${describeChange(change)} since the start, and left so`),
    );
    const remainder = [...new Map([...left, ...unknown].map((each) => [each.subject, each])).values()];
    const overwritten = writer.overwritten.map((change) =>
      error(
        'side-effect',
        formatPath(change.path),
        `${describeChange(change)} by the device or another writer while the connection was down, and undone with our write`,
      ),
    );
    const { reached, writes, refusals } = tracker;
    const restored = remainder.length === 0 && !writer.isDirty;
    return {
      coverage: { total: tracker.nodes.length, reached, writes, refusals, restored, stopped: this.stopped },
      findings: [...tracker.findings, ...this.bounds.findings, ...overwritten, ...remainder],
    };
  }

  private async runWithReconnects(connect: Connect): Promise<void> {
    for (;;) {
      try {
        return await connect((client) => this.session(new RemoteDevice(client)));
      } catch (failure) {
        const reason = failure instanceof UserError ? failure.message : `internal error: ${causeOf(failure)}`;
        const pause = PAUSES[this.brokenSessions++];
        // The device may still hold the lock of a broken session, so retry even a refusal while an undo is
        // pending.
        const mayBeTemporary = failure instanceof ConnectionError || this.writer.isDirty;
        if (failure instanceof CannotUndo || !mayBeTemporary || pause === undefined) {
          this.stopped = reason;
          return;
        }
        if (this.brokenSessions >= MOST_BROKEN_SESSIONS || !(failure instanceof UserError)) {
          this.stopped ??= reason;
        }
        if (this.options.signal.aborted) this.stopped ??= 'interrupted';
        if (this.stopped !== undefined && !this.writer.isDirty) return;
        await sleep(pause);
      }
    }
  }

  private async session(remote: RemoteDevice): Promise<void> {
    const { writer, tracker, schemas, options } = this;
    await writer.attach(remote);
    const generator = new EditGenerator(
      schemas.ned,
      (await remote.readWhatFits(schemas.ned)).tree,
      options.seed,
    );
    // A non-presence container cannot be written by itself. It counts as reached once a descendant is.
    for (const node of tracker.nodes.filter((each) => !isNonPresence(each))) {
      while (tracker.open.has(node) && this.stopped === undefined) {
        await letSignalsIn();
        if (options.signal.aborted) this.stopped = 'interrupted';
        else await this.attempt(node, generator);
        this.showProgress();
      }
    }
    if (this.stopped === undefined) for (const node of tracker.nodes) tracker.giveUp(node);
    this.showProgress();
    await writer.read();
  }

  private async attempt(node: DataNode, generator: EditGenerator): Promise<void> {
    const { writer, tracker } = this;
    const tried = getOrCreate(this.attemptsByNode, node, () => ({ attempts: 0, sent: new Set<string>() }));
    const attempt = tried.attempts;
    if (attempt >= ATTEMPTS) return tracker.giveUp(node);
    tried.attempts += lineageOf(node).some((each) => tracker.isMissed(each)) ? STRIDE_INSIDE_MISSED : 1;

    const isCombined = attempt === 0 && (node.kind === 'list' || !this.refusedTogether.has(node.parent));
    const testEdit = generator.generate(node, attempt, isCombined ? tracker.open : new Set());
    // If a combined edit fails, another leaf may be the cause, so do not record the reason against this node.
    const recordFailure = (reason: string, isFromDevice: boolean): void => {
      if (isCombined) this.refusedTogether.add(node.parent);
      else tracker.noteReason(node, reason, isFromDevice);
    };
    if (typeof testEdit === 'string') return tracker.noteReason(node, testEdit, false);
    const predicted = writer.predict(testEdit.diff);
    if (typeof predicted === 'string') return recordFailure(predicted, false);

    const edit = writeEdit(testEdit.diff);
    if (tried.sent.has(edit) && attempt > 1) return;

    tracker.writes++;
    const result = await writer.write(testEdit.diff, predicted).catch((failure: unknown) => {
      recordFailure(`writing it ends the session: ${causeOf(failure)}`, true);
      // One broken session may be chance. After two in a row, give up on this node so that the others are
      // tested.
      if (this.brokenSessions === 1) tracker.giveUp(node);
      throw failure;
    });
    tracker.recordWrite(testEdit, result);
    await writer.undo();
    this.brokenSessions = 0;
    tried.sent.add(edit);
    const { refusal } = result;
    if (!refusal) {
      generator.noteAccepted(testEdit);
      return this.bounds.run(testEdit, generator.base, (each) => this.sendBounds(each));
    }
    recordFailure(`the device refuses it: ${refusal.message}`, true);
    if (!isCombined && FIRM_REFUSALS.includes(refusal.tag)) tried.attempts += ATTEMPTS / 3;
  }

  private async sendBounds(testEdit: TestEdit): ReturnType<Send> {
    const { writer, tracker, options } = this;
    await letSignalsIn();
    if (options.signal.aborted) return (this.stopped = 'interrupted');
    const predicted = writer.predict(testEdit.diff);
    if (typeof predicted === 'string') return predicted;
    tracker.writes++;
    const result = await writer.write(testEdit.diff, predicted);
    tracker.recordWrite(testEdit, result);
    await writer.undo();
    return result.refusal;
  }

  private showProgress(): void {
    const { nodes, open } = this.tracker;
    this.options.onProgress(nodes.length - open.size, nodes.length);
  }
}
