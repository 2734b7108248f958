import type { Work } from '../../common/work.js';
import type { Branch } from '../../data/tree/instance.js';
import type { Author } from '../author.js';

export type DatastoreName = 'running' | 'candidate' | 'startup';

/** What the operations need of a datastore. `action` names the operation, for the history. */
export interface Datastore {
  readonly tree: Branch;
  /** The tree, to be validated or copied. It throws if pending changes no longer apply. */
  result(): Branch;
  edit(author: Author, action: string, edit: (tree: Branch) => Work<Branch>): Work<void>;
  replace(author: Author, action: string, tree: Branch): Work<void>;
}
