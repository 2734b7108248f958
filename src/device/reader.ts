import { atOnce, type Work } from '../common/work.js';
import type { Diff } from '../data/diff/diff.js';
import { RpcError } from '../data/rpc-error.js';
import { replaceClearText } from '../data/tailf/clear-text.js';
import { withoutHiddenData } from '../data/tailf/hidden.js';
import { openTree } from '../data/tree/accessible-tree.js';
import type { Cursor } from '../data/tree/cursor.js';
import type { Branch } from '../data/tree/instance.js';
import { EMPTY } from '../data/tree/tree.js';
import type { Schema } from '../yang/schema.js';
import type { AccessControl } from './access/access-control.js';
import type { Permissions } from './access/permissions.js';
import type { Author } from './author.js';
import type { Preview } from './behaviour/behaviour.js';
import type { BehaviourRunner } from './behaviour/runner.js';
import type { Validated } from './commit/pipeline.js';
import type { DatastoreName } from './datastores/datastore.js';
import type { NmdaDatastoreName } from './datastores/nmda.js';
import type { DatastoreRegistry } from './datastores/registry.js';
import type { Running } from './datastores/running.js';

interface Readable {
  readonly schema: Schema;
  readonly datastores: DatastoreRegistry;
  readonly running: Running;
  readonly behaviour: BehaviourRunner;
  readonly access: AccessControl | undefined;
}

/** What one user sees of a device. Every protocol reads data through this, and opens no tree by itself. */
export class Reader {
  private prepared: { readonly tree: Branch; readonly base: Branch; readonly stored: Branch } | undefined;

  constructor(
    private readonly device: Readable,
    private readonly user: Author,
  ) {}

  configuration(name: DatastoreName): Cursor {
    return this.open(atOnce(this.storedFormOf(name)), false);
  }

  /**
   * A datastore of RFC 8342 that the device has. Nothing is inactive or a template here, so intended is
   * running without the user's open transaction. Only operational has `serverState`.
   */
  datastore(name: NmdaDatastoreName, serverState: Branch = EMPTY): Cursor {
    if (name === 'operational') return this.operational(serverState);
    return name === 'intended' ? this.open(this.device.running.tree, false) : this.configuration(name);
  }

  /** Running with its state data. The top-level nodes of `serverState` are added to it. */
  operational(serverState: Branch = EMPTY): Cursor {
    const { schema, running, behaviour } = this.device;
    return this.open(withTopNodes(schema, behaviour.withState(running), serverState), true);
  }

  /** Like `operational`, but without the device's own state data, which is slow to build. */
  runningWith(serverState: Branch): Cursor {
    const { schema, running } = this.device;
    return this.open(withTopNodes(schema, running.tree, serverState), true);
  }

  /** Whether a notification, opened with `openMessage`, may be sent to the user. Ask once for each subscription. */
  mayReceive(notification: Cursor): boolean {
    return this.permissions?.mayReceive(notification) ?? true;
  }

  /** Does ahead of a read, and with pauses, the parts of it that can take long. */
  *prepare(name?: DatastoreName): Work<void> {
    const tree = name ? yield* this.storedFormOf(name) : this.device.running.tree;
    const { permissions } = this;
    if (permissions) yield* permissions.readable(tree);
  }

  /** For a reply that the device works out from the whole configuration, and that no rule can prune. */
  checkReadsAll(what: string): void {
    const { permissions } = this;
    if (!permissions || permissions.readsAllOf(this.device.running.tree)) return;
    const message = `${permissions.who} may not read the whole configuration, and so cannot have ${what}`;
    throw new RpcError('access-denied', message);
  }

  /** What a dry run shows of a change of running. Call `checkReadsAll` before the change is validated. */
  *preview({ tree, diff }: Validated): Work<{ readonly diff: Diff; readonly preview: Preview }> {
    const { running, behaviour } = this.device;
    const { permissions } = this;
    return {
      diff: permissions ? yield* permissions.readableDiff(running.tree, tree) : diff,
      preview: yield* behaviour.preview(running.tree, { tree, operFlags: running.operFlags }),
    };
  }

  /** Undefined if the user may do everything. */
  get permissions(): Permissions | undefined {
    return this.device.access?.of(this.user);
  }

  /** Uncommitted changes keep their clear text, because the commit records what the controller wrote. */
  private *storedFormOf(name: DatastoreName): Work<Branch> {
    const { schema, datastores, running } = this.device;
    const [{ tree }, base] = [datastores.get(name, this.user), running.tree];
    if (name === 'startup' || tree === base) return tree;
    if (this.prepared?.tree !== tree || this.prepared.base !== base) {
      this.prepared = { tree, base, stored: yield* replaceClearText(schema, base, tree) };
    }
    return this.prepared.stored;
  }

  private open(tree: Branch, withState: boolean): Cursor {
    const { schema, access } = this.device;
    const { permissions } = this;
    const whole = withState && access ? access.withCounters(tree) : tree;
    const readable = permissions
      ? atOnce(permissions.readable(whole, withState ? 'state' : 'config'))
      : whole;
    const showsImplicit = permissions && (({ path }: Cursor) => permissions.mayRead(path));
    return openTree(schema, withoutHiddenData(schema.root, readable), { withState, showsImplicit });
  }
}

function withTopNodes({ root }: Schema, tree: Branch, added: Branch): Branch {
  return added.length === 0 ? tree : root.content.children.map(({ slot }) => added[slot] ?? tree[slot]);
}
