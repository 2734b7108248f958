import { nameOf } from '../data/apply-edit.js';
import { diffTrees } from '../data/diff.js';
import { patch } from '../data/patch.js';
import { RpcError } from '../data/rpc-error.js';
import type { Branch } from '../data/tree.js';
import type { Schema } from '../yang/schema.js';
import { type Author, describeAuthor } from './author.js';
import type { Locks } from './locks.js';
import type { Committed, Running } from './running.js';

/** The candidate datastore: pending changes that ride on top of whatever running becomes. */
export class Candidate {
  private pending: { readonly base: Branch; readonly tree: Branch; readonly author: Author } | undefined;
  /** Committing would either undo another's deletion or drop a pending change without a word. */
  private conflict: RpcError | undefined;

  constructor(
    private readonly schema: Schema,
    private readonly running: Running,
    private readonly locks: Locks,
  ) {
    running.subscribe((committed) => this.rebase(committed));
  }

  get tree(): Branch {
    return this.pending?.tree ?? this.running.tree;
  }

  /** Who made the latest of the pending changes, if there are any. */
  get modifiedBy(): Author | undefined {
    if (!this.pending) return undefined;
    const { base, tree, author } = this.pending;
    return this.conflict || diffTrees(this.schema.root, base, tree).length > 0 ? author : undefined;
  }

  /** The tree, for a commit or a validation. */
  result(): Branch {
    if (this.conflict) throw this.conflict;
    return this.tree;
  }

  edit(author: Author, edit: (candidate: Branch) => Branch): void {
    this.locks.checkWritable(['candidate'], author);
    this.pending = { base: this.running.tree, tree: edit(this.tree), author };
  }

  /** Forgets all that was pending. */
  replace(author: Author, tree: Branch): void {
    this.edit(author, () => tree);
    this.conflict = undefined;
  }

  clear(): void {
    this.pending = undefined;
    this.conflict = undefined;
  }

  private rebase({ tree: running, author: other }: Committed): void {
    if (!this.pending) return;
    const { base, tree, author } = this.pending;
    const rebased =
      tree === running
        ? running
        : patch(running, diffTrees(this.schema.root, base, tree), (mismatch, path) => {
            if (mismatch !== 'gone') return;
            const message = `the candidate changes ${nameOf(path)}, which ${describeAuthor(other)} has since deleted from running`;
            this.conflict ??= new RpcError(
              'data-missing',
              `${message}; send discard-changes and edit again`,
              { path },
            );
          });
    this.pending = { base: running, tree: rebased, author };
  }
}
