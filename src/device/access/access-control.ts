import { getOrCreate } from '../../common/collections.js';
import { mergeState } from '../../data/edit/merge-state.js';
import { toJsonNode } from '../../data/encoding/json-syntax.js';
import { RpcError } from '../../data/rpc-error.js';
import type { Branch, Member } from '../../data/tree/instance.js';
import { overlayState } from '../../data/tree/overlay-state.js';
import { EMPTY } from '../../data/tree/tree.js';
import type { Schema } from '../../yang/schema.js';
import { type Author, SYSTEM } from '../author.js';
import type { DatastoreRegistry } from '../datastores/registry.js';
import { Denials, Permissions } from './permissions.js';
import { nacmNodeOf, rulesFor } from './rules.js';
import { shownError } from './shown-error.js';

/** The users whose access is controlled, each with their external groups. The recovery user is not among them. */
export type ControlledUsers = ReadonlyMap<string, readonly string[]>;

/** NACM (RFC 8341) on one device. The rules in force are those in running. */
export class AccessControl {
  private readonly denials = new Denials();
  private readonly byUser = new Map<string, Permissions | undefined>();
  /** The version of `/nacm` that `byUser` is made from. */
  private configuration: Member;
  private counted: { readonly tree: Branch; readonly total: number; readonly result: Branch } | undefined;

  constructor(
    private readonly schema: Schema,
    private readonly running: { readonly tree: Branch },
    private readonly datastores: DatastoreRegistry,
    private readonly users: ControlledUsers,
  ) {}

  /** Undefined if everything is permitted: to the recovery user, to the device itself, or by `enable-nacm`. */
  of({ user, source }: Author): Permissions | undefined {
    const groups = source === SYSTEM.source ? undefined : this.users.get(user);
    if (!groups) return undefined;
    const { schema, running, byUser } = this;
    const node = nacmNodeOf(schema);
    const configuration = node && running.tree[node.slot];
    if (configuration !== this.configuration) byUser.clear();
    this.configuration = configuration;
    return getOrCreate(byUser, user, () => {
      const rules = rulesFor(user, groups, schema, running.tree);
      return rules && new Permissions(schema, rules, this.denials);
    });
  }

  /** Whatever a request of `author` has thrown, without the data that they may not read. */
  shownError(author: Author, error: unknown): unknown {
    const permissions = this.of(author);
    if (!permissions || !(error instanceof RpcError)) return error;
    const trees = this.datastores.names.map((name) => this.datastores.get(name, author).tree);
    return shownError(error, permissions, trees);
  }

  /** Gives the same object while nothing changes, by which an on-change subscription sees that at once. */
  withCounters(tree: Branch): Branch {
    const total = this.denials.total();
    if (this.counted?.tree === tree && this.counted.total === total) return this.counted.result;
    const { schema } = this;
    const counters = mergeState(schema, EMPTY, toJsonNode({ 'ietf-netconf-acm:nacm': this.denials }));
    this.counted = { tree, total, result: overlayState(schema.root, tree, counters) };
    return this.counted.result;
  }
}
