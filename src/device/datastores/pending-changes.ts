import { briefly, type Work } from '../../common/work.js';
import { diffTrees } from '../../data/diff/diff.js';
import { patch } from '../../data/diff/patch.js';
import { RpcError } from '../../data/rpc-error.js';
import type { Branch } from '../../data/tree/instance.js';
import type { CommitMetadata } from '../../store/commit-metadata.js';
import { nameOf } from '../../yang/instance-path.js';
import type { Schema } from '../../yang/schema.js';
import { type Author, describeAuthor } from '../author.js';
import type { Datastore } from './datastore.js';
import type { Committed, Running } from './running.js';

interface Pending {
  readonly base: Branch;
  readonly tree: Branch;
  readonly author: Author;
  /** Whether the two trees differ. It is worked out when first needed. */
  differs?: boolean;
}

/** Uncommitted changes: the candidate, or an open transaction. They are rebased whenever running changes. */
export class PendingChanges implements Datastore {
  /** Stops following running. */
  readonly close: () => void;
  private pending: Pending | undefined;
  /**
   * Set when another writer has deleted a node that a pending edit changes. The commit then fails, since it
   * would have to either undo that deletion or silently drop the edit.
   */
  private conflict: RpcError | undefined;
  /** What the requests so far have said about the changes. */
  private metadata: CommitMetadata | undefined;

  /** `checkWritable` throws if an author may not change them now. */
  constructor(
    private readonly schema: Schema,
    private readonly running: Running,
    private readonly checkWritable: (author: Author) => void,
  ) {
    this.close = running.subscribe((committed) => this.rebase(committed));
  }

  get tree(): Branch {
    return this.pending?.tree ?? this.running.tree;
  }

  /** Who made the latest of the changes, if there are any. */
  *modifiedBy(): Work<Author | undefined> {
    const { pending } = this;
    if (!pending || this.conflict) return pending?.author;
    pending.differs ??= (yield* diffTrees(this.schema.root, pending.base, pending.tree)).length > 0;
    return pending.differs ? pending.author : undefined;
  }

  result(): Branch {
    if (this.conflict) throw this.conflict;
    return this.tree;
  }

  *edit(author: Author, _action: string, edit: (tree: Branch) => Work<Branch>): Work<void> {
    this.checkWritable(author);
    this.pending = { base: this.running.tree, tree: yield* edit(this.tree), author };
    this.addMetadata(author);
  }

  /** Keeps a request's label, comment and trace context for the commit. Each replaces an earlier one. */
  addMetadata(author: Author): void {
    this.metadata = this.withMetadata(author).metadata;
  }

  /** The author of the commit, with what the earlier requests have said and this one has not. */
  withMetadata(author: Author): Author {
    return this.metadata ? { ...author, metadata: { ...this.metadata, ...author.metadata } } : author;
  }

  *replace(author: Author, action: string, tree: Branch): Work<void> {
    yield* this.edit(author, action, () => briefly(() => tree));
    this.conflict = undefined;
    this.metadata = tree === this.running.tree ? undefined : author.metadata;
  }

  clear(): void {
    this.pending = undefined;
    this.metadata = undefined;
    this.conflict = undefined;
  }

  private *rebase({ tree: running, author: other }: Committed): Work<void> {
    if (!this.pending) return;
    const { base, tree, author } = this.pending;
    const rebased =
      tree === running
        ? running
        : yield* patch(running, yield* diffTrees(this.schema.root, base, tree), (mismatch, path) => {
            if (mismatch !== 'gone') return;
            const message = `a pending edit changes ${nameOf(path)}, which ${describeAuthor(other)} has since deleted from running`;
            this.conflict ??= new RpcError('data-missing', `${message}; discard the changes and edit again`, {
              path,
            });
          });
    this.pending = { base: running, tree: rebased, author };
  }
}
