import { required, UserError } from '../../common/errors.js';
import { atOnce } from '../../common/work.js';
import type { RemoteDevice } from '../../controller/remote-device.js';
import { type Diff, diffTrees, invert } from '../../data/diff/diff.js';
import { patch } from '../../data/diff/patch.js';
import { editTree } from '../../data/edit/edit-tree.js';
import { resolveUnions } from '../../data/edit/resolve-unions.js';
import { XmlEditReader } from '../../data/encoding/read-xml.js';
import { writeEdit } from '../../data/encoding/write-edit.js';
import type { Branch } from '../../data/tree/instance.js';
import { RemoteError } from '../../netconf/client/errors.js';
import { skipElement, XmlReader } from '../../xml/reader.js';
import { formatUnmaskedPath } from '../../yang/instance-path.js';
import type { Schema } from '../../yang/schema.js';
import {
  changesBetween,
  changesIn,
  isInside,
  type NodeChange,
  OVERWRITES_SECRET,
  overwritesSecret,
} from './node-changes.js';
import { exceptStoredForms } from './stored-read-back.js';

export interface WriteResult {
  readonly refusal: RemoteError | undefined;
  /** How running differed from what was expected after the write. */
  readonly unexpected: readonly NodeChange[];
}

/** A write could not be undone, so nothing more may be written. */
export class CannotUndo extends UserError {}

/**
 * Writes to a device and undoes each write. It reads running with the device's own modules, because an undo
 * must also restore data that the NED does not model. One instance serves several sessions, so that a new
 * session can finish an undo after the connection breaks.
 */
export class UndoableWriter {
  /** Changes that others made inside our write while we were disconnected, and that our undo then removed. */
  readonly overwritten: NodeChange[] = [];
  /** Running at the start (`first`), before the current write (`base`), and at the latest read (`last`). */
  private snapshots: { readonly first: Branch; base: Branch; last: Branch } | undefined;
  /** The paths of data that does not match even the device's own modules, and so could not be restored. */
  private unreadable: readonly string[] = [];
  /**
   * The write that is not yet undone: the diff that we sent, and running as we believe it to be after that.
   */
  private pending: { readonly asked: Diff; outcome: Branch } | undefined;
  private session:
    { readonly remote: RemoteDevice; readonly commit: (diff: Diff) => Promise<void> } | undefined;
  /** The transaction id at the latest read, if that read followed a refusal. */
  private idAtRead: string | undefined;

  constructor(
    private readonly schema: Schema,
    private readonly validate: boolean,
  ) {}

  /** Whether a write may still be on the device. */
  get isDirty(): boolean {
    return this.pending !== undefined;
  }

  /** How running at the latest read differs from running at the start. */
  get remainder(): NodeChange[] {
    return this.snapshots ? changesBetween(this.schema, this.snapshots.first, this.snapshots.last) : [];
  }

  /** The changes that are not known to be undone. */
  get outstanding(): NodeChange[] {
    return this.snapshots && this.pending
      ? changesBetween(this.schema, this.snapshots.base, this.pending.outcome)
      : [];
  }

  /**
   * Locks the device in a new session, and undoes a pending write. Others may have written since the last
   * session, so only our own write is undone.
   */
  async attach(remote: RemoteDevice): Promise<void> {
    this.idAtRead = undefined;
    this.session = { remote, commit: await remote.reserve({ validate: this.validate }) };
    const { tree, errors } = await remote.readWhatFits(this.schema);
    this.unreadable = errors.map(({ details }) => formatUnmaskedPath(details.path ?? []));
    const snapshots = (this.snapshots ??= { first: tree, base: tree, last: tree });
    snapshots.last = tree;
    const { schema, pending } = this;
    if (pending) {
      snapshots.base = without(tree, atOnce(diffTrees(schema.root, snapshots.base, pending.outcome)));
      const undone = changesBetween(schema, tree, snapshots.base);
      const foreign = changesBetween(schema, pending.outcome, tree);
      this.overwritten.push(...foreign.filter(({ path }) => isInside(formatUnmaskedPath(path), undone)));
      pending.outcome = tree;
      await this.undo();
    }
    snapshots.base = snapshots.last;
  }

  /**
   * Predicts running after a diff that was made with the NED's modules, or returns why it is unsafe to send.
   */
  predict(diff: Diff): Branch | string {
    const { schema } = this;
    const { base } = required(this.snapshots, 'a reading of running');
    const content = new XmlEditReader(schema.modules, schema.root);
    const reader = new XmlReader({ ...skipElement, open: () => content });
    reader.read(writeEdit(diff));
    reader.close();
    const { edits, errors } = content.document;
    const outcome = atOnce(editTree(schema, base, edits, 'merge'));
    const [error] = [...errors, ...outcome.errors];
    if (error) return `the device's modules do not allow it: ${error.message}`;
    const changes = changesIn(atOnce(diffTrees(schema.root, base, outcome.tree)));
    // The device may have secrets that the NED lacks.
    if (overwritesSecret(changes)) return OVERWRITES_SECRET;
    return this.unreadable.some((path) => isInside(path, changes))
      ? 'it would overwrite data that could not be put back'
      : atOnce(resolveUnions(schema, base, outcome.tree));
  }

  /** Commits a diff and reads running back. The caller must call `undo` next. */
  async write(diff: Diff, predicted: Branch): Promise<WriteResult> {
    const { base } = required(this.snapshots, 'a reading of running');
    const pending = (this.pending = {
      asked: atOnce(diffTrees(this.schema.root, base, predicted)),
      outcome: predicted,
    });
    const refusal = await this.commit(diff);
    // Without rollback-on-error, even a refused edit can have an effect.
    pending.outcome = await (refusal ? this.readAfterRefusal() : this.read());
    return {
      refusal,
      unexpected: exceptStoredForms(changesBetween(this.schema, refusal ? base : predicted, pending.outcome)),
    };
  }

  /**
   * Restores running. We hold the locks, so any change is either our write or a side effect that the device
   * added. If the device will not give up a side effect, only our own part is undone, and the next write
   * starts from there.
   */
  async undo(): Promise<void> {
    const { schema } = this;
    const snapshots = required(this.snapshots, 'a reading of running');
    const { asked } = required(this.pending, 'a write to undo');
    const whole = (): Branch => snapshots.base;
    const ownPart = (): Branch => without(snapshots.last, asked);
    const isAt = (goal: () => Branch): boolean => changesBetween(schema, snapshots.last, goal()).length === 0;
    let refusal: RemoteError | undefined;
    for (const goal of [whole, ownPart, whole]) {
      const diff = atOnce(diffTrees(schema.root, snapshots.last, goal()));
      if (diff.length === 0) continue;
      const before = snapshots.last;
      refusal = await this.commit(diff);
      const hadEffect = changesBetween(schema, before, await this.read()).length > 0;
      // The undo may be a confirmed commit whose confirmation failed, which the device reverts when the
      // session ends (RFC 6241 section 8.4.1). So the write stays pending, and the next session checks it
      // again.
      if (refusal && hadEffect) throw new UserError(`an undo may not last: ${refusal.message}`);
      if (isAt(whole)) break;
    }
    this.pending = undefined;
    if (!isAt(whole) && !isAt(ownPart)) {
      throw new CannotUndo(
        `a write cannot be undone: ${refusal?.message ?? 'the device does not return to its earlier configuration'}`,
      );
    }
    snapshots.base = snapshots.last;
  }

  async read(): Promise<Branch> {
    this.idAtRead = undefined;
    const { tree } = await required(this.session, 'a session').remote.readWhatFits(this.schema);
    return (required(this.snapshots, 'a reading of running').last = tree);
  }

  /** Refusals come in runs, and an unchanged transaction id saves reading all of running after each. */
  private async readAfterRefusal(): Promise<Branch> {
    const id = await required(this.session, 'a session')
      .remote.transactionId()
      .catch((error: unknown) => {
        if (!(error instanceof RemoteError)) throw error;
        return undefined;
      });
    if (id === undefined || id !== this.idAtRead) await this.read();
    this.idAtRead = id;
    return required(this.snapshots, 'a reading of running').last;
  }

  private async commit(diff: Diff): Promise<RemoteError | undefined> {
    try {
      await required(this.session, 'a session').commit(diff);
      return undefined;
    } catch (error) {
      if (error instanceof RemoteError) return error;
      throw error;
    }
  }
}

function without(tree: Branch, diff: Diff): Branch {
  return atOnce(patch(tree, invert(diff), () => undefined));
}
