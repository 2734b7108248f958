import { required } from '../../common/errors.js';
import type { Author } from '../author.js';
import type { Datastore, DatastoreName } from './datastore.js';

/** The datastores that a device has, by name. */
export class DatastoreRegistry {
  private readonly byName = new Map<DatastoreName, (author: Author) => Datastore>();

  /** In the order in which they were added. */
  get names(): DatastoreName[] {
    return [...this.byName.keys()];
  }

  /** `resolve` is given the author, since a session with an open transaction has a running of its own. */
  add(name: DatastoreName, resolve: (author: Author) => Datastore): void {
    this.byName.set(name, resolve);
  }

  /** `name` must be one of `names`. */
  get(name: DatastoreName, author: Author): Datastore {
    return required(this.byName.get(name), `the datastore ${name}`)(author);
  }
}
