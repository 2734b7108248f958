import { quote } from '../../common/wording.js';
import { atOnce, type Work } from '../../common/work.js';
import { type Diff, diffTrees } from '../../data/diff/diff.js';
import type { Edit, EditOperation } from '../../data/edit/edit.js';
import { RpcError } from '../../data/rpc-error.js';
import { openTree } from '../../data/tree/accessible-tree.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { Branch } from '../../data/tree/instance.js';
import { NETCONF_NAMESPACE } from '../../xml/namespaces.js';
import { type InstancePath, nameOf, parsePath } from '../../yang/instance-path.js';
import type { DataNode } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import { Rejection } from '../../yang/types/type.js';
import { deniedChange, deniedEdit } from './denied-writes.js';
import { isDeniedByDefault, NodeAccess } from './node-access.js';
import { isComplete, type Pruned, readableBranch } from './readable-tree.js';
import { type AccessOperation, nacmNodeOf, type Rule, type UserRules } from './rules.js';

const TRANSACTION_ID =
  "/ietf-netconf-monitoring:netconf-state/datastores/datastore[name='running']/tailf-netconf-monitoring:transaction-id";

/** The counters under `/nacm`. */
export class Denials {
  'denied-operations' = 0;
  'denied-data-writes' = 0;
  'denied-notifications' = 0;

  total(): number {
    return this['denied-operations'] + this['denied-data-writes'] + this['denied-notifications'];
  }
}

/** What one user may do under one version of `/nacm`. Each `check` throws `access-denied`, and counts that. */
export class Permissions {
  private readonly root: NodeAccess;
  /** The trees that were read last, from which the next are worked out. */
  private readonly latest: { config?: Pruned<Branch>; state?: Pruned<Branch> } = {};

  constructor(
    private readonly schema: Schema,
    private readonly rules: UserRules,
    private readonly denials: Denials,
  ) {
    this.root = NodeAccess.ofRoot(schema.root, rules);
  }

  /** The user, as a message calls them. */
  get who(): string {
    return `the user ${quote(this.rules.user)}`;
  }

  mayRead(path: InstancePath): boolean {
    return this.root.at(path).isReadable;
  }

  /** Replies and headers repeat the id only if its leaf is readable. Without that leaf, no rule can hide it. */
  mayReadTransactionId(): boolean {
    const { root, modules } = this.schema;
    const path = parsePath(TRANSACTION_ID, root, modules.canonical);
    return path instanceof Rejection || this.mayRead(path);
  }

  /** A path down to the last node that the user may read. */
  readablePart(path: InstancePath): InstancePath {
    return this.mayRead(path) ? path : this.readablePart(path.slice(0, -1));
  }

  /** A tree without the nodes that the user may not read. */
  *readable(whole: Branch, content: 'config' | 'state' = 'config'): Work<Branch> {
    const { root, latest } = this;
    const readable = yield* readableBranch(root, whole, latest[content] ?? latest.config);
    latest[content] = { whole, readable };
    return readable;
  }

  *readableDiff(before: Branch, after: Branch): Work<Diff> {
    return yield* diffTrees(this.schema.root, yield* this.readable(before), yield* this.readable(after));
  }

  /**
   * Whether nothing of a configuration is hidden but `/nacm`. Only then may the user see what the device works out
   * from all of it, such as the text of a vendor's error.
   */
  readsAllOf(configuration: Branch): boolean {
    const readable = atOnce(this.readable(configuration));
    const nacm = nacmNodeOf(this.schema);
    return configuration.every(
      (whole, slot) => slot === nacm?.slot || isComplete({ whole, readable: readable[slot] }),
    );
  }

  /** RFC 8341 section 3.4.4. */
  checkRpc(name: string, namespace: string = NETCONF_NAMESPACE): void {
    const isBase = namespace === NETCONF_NAMESPACE;
    if (isBase && name === 'close-session') return;
    const { root, modules } = this.schema;
    const node = root.content.operation(namespace, name)?.input;
    const isDenied =
      (node && isDeniedByDefault(node, 'exec')) ||
      (isBase && ['kill-session', 'delete-config'].includes(name));
    const rule = firstMatch(this.rules.rpcs, modules.withNamespace(namespace)?.name, name, 'exec');
    if (rule?.permits ?? (!isDenied && this.rules.defaults.exec)) return;
    this.denials['denied-operations']++;
    throw new RpcError('access-denied', `${this.who} may not call ${name}`);
  }

  /** For an rpc of the modules, or an action on the node at `path`, which must be readable (section 3.1.3). */
  checkCall(input: DataNode, path: InstancePath): void {
    if (path.length === 0) return this.checkRpc(input.name, input.module.namespace);
    const target = this.root.at(path);
    if (target.isReadable && target.child(input).permits('exec')) return;
    this.denials['denied-operations']++;
    throw new RpcError('access-denied', `${this.who} may not call ${input.name} on ${nameOf(path)}`, {
      path: [...path, { schema: input, keys: [] }],
    });
  }

  /** Refuses the edits whose outcome would tell of hidden data. Their result still needs `checkChange`. */
  *checkEdits(edits: readonly Edit[], defaultOperation: EditOperation): Work<void> {
    const denied = yield* deniedEdit(this.root, edits, defaultOperation);
    if (denied) this.refuseWrite(`${denied.operation} ${nameOf(denied.path)}`, denied.path);
  }

  /** Needs a right for each node that differs, and for no other (sections 3.2.5 to 3.2.8). */
  *checkChange(before: Branch, after: Branch): Work<void> {
    const diff = yield* diffTrees(this.schema.root, before, after);
    const denied = yield* deniedChange(this.root, diff, openTree(this.schema, after));
    if (!denied) return;
    const path = this.readablePart(denied.path);
    this.refuseWrite(
      path === denied.path
        ? `${denied.operation} ${nameOf(path)}`
        : `change some hidden data in ${nameOf(path)}`,
      path,
    );
  }

  /** Section 3.4.6. It counts a refusal. */
  mayReceive({ schema: node, path }: Cursor): boolean {
    if (node.kind === 'root') return false;
    const isPermitted =
      node.depth > 1
        ? this.mayRead(path)
        : (firstMatch(this.rules.notifications, node.module.name, node.name, 'read')?.permits ??
          (!isDeniedByDefault(node, 'read') && this.rules.defaults.read));
    if (!isPermitted) this.denials['denied-notifications']++;
    return isPermitted;
  }

  private refuseWrite(what: string, path: InstancePath): never {
    this.denials['denied-data-writes']++;
    throw new RpcError('access-denied', `${this.who} may not ${what}`, { path });
  }
}

function firstMatch(
  rules: readonly Rule[],
  module: string | undefined,
  name: string,
  operation: AccessOperation,
): Rule | undefined {
  return rules.find(
    (rule) =>
      (rule.module ?? module) === module &&
      (rule.name ?? name) === name &&
      rule.operations.includes(operation),
  );
}
