import { getOrCreate } from '../../common/collections.js';
import type { InstancePath } from '../../yang/instance-path.js';
import { childrenOf, type DataNode, isInner, type RootNode, type SchemaNode } from '../../yang/nodes.js';
import { picksEntry } from './rule-path.js';
import type { AccessOperation, Rule, UserRules } from './rules.js';

/** The instances of one child. */
interface Instances {
  /** The rules that pick some of them by their keys. */
  readonly keyed: readonly Rule[];
  /** By which of those rules pick an instance. */
  readonly byMatches: Map<string, NodeAccess>;
}

/**
 * What one user may do with a data node (RFC 8341 section 3.4.5). Each step down the tree drops the rules whose
 * path leads elsewhere. List entries that the rules do not tell apart share one object.
 */
export class NodeAccess {
  private readonly children = new Map<DataNode, Instances>();
  private readable: boolean | undefined;

  private constructor(
    readonly node: SchemaNode,
    private readonly parent: NodeAccess | undefined,
    /** Those whose path leads to this node, to one above it, or through it. */
    private readonly rules: readonly Rule[],
    private readonly all: UserRules,
  ) {}

  static ofRoot(root: RootNode, rules: UserRules): NodeAccess {
    return new NodeAccess(root, undefined, rules.data, rules);
  }

  /** A node is left out with its parent (section 3.2.4), and so is an entry whose key may not be read. */
  get isReadable(): boolean {
    const { node, parent } = this;
    return (this.readable ??=
      !parent ||
      (parent.isReadable &&
        this.permits('read') &&
        (node.kind !== 'list' || node.keys.every((key) => this.child(key).permits('read')))));
  }

  child(node: DataNode, keys: readonly string[] = []): NodeAccess {
    const index = node.depth - 1;
    const { keyed, byMatches } = this.instancesOf(node);
    const follows = ({ path }: Rule): boolean => {
      const step = path[index];
      return !step || (step.node === node && picksEntry(step, keys, this.all.user));
    };
    return getOrCreate(
      byMatches,
      keyed.map(follows).join(),
      () => new NodeAccess(node, this, this.rules.filter(follows), this.all),
    );
  }

  /** Whether some rule picks entries of this child by their keys. */
  tellsEntriesApart(node: DataNode): boolean {
    return this.instancesOf(node).keyed.length > 0;
  }

  at(path: InstancePath): NodeAccess {
    return path.reduce<NodeAccess>((access, { schema, keys }) => access.child(schema, keys), this);
  }

  permits(operation: AccessOperation): boolean {
    const { node } = this;
    const rule = this.rules.find(
      ({ path, module, operations }) =>
        path.length <= node.depth &&
        (module === undefined || module === node.module?.name) &&
        operations.includes(operation),
    );
    return rule?.permits ?? (!isDeniedByDefault(node, operation) && this.all.defaults[operation]);
  }

  /** True only if the node and all that it can hold are permitted, so that nobody need look at its data. */
  permitsThroughout(operation: AccessOperation): boolean {
    const { node } = this;
    for (const { path, module, operations, permits } of this.rules) {
      if (!operations.includes(operation)) continue;
      const isForPart = path.length > node.depth || (module !== undefined && subtreeOf(node).hasOtherModules);
      if (isForPart) {
        if (!permits) return false;
      } else if (module === undefined || module === node.module?.name) return permits;
    }
    return (
      this.all.defaults[operation] && !isDeniedByDefault(node, operation) && !subtreeOf(node).hasOtherMarks
    );
  }

  private instancesOf(node: DataNode): Instances {
    return getOrCreate(this.children, node, () => ({
      keyed: this.rules.filter(({ path }) => path.some((step) => step.node === node && step.keys.length > 0)),
      byMatches: new Map<string, NodeAccess>(),
    }));
  }
}

/** Steps 9 and 10 of section 3.4.5. */
export function isDeniedByDefault(node: SchemaNode, operation: AccessOperation): boolean {
  if (node.kind === 'root') return false;
  return (
    node.defaultDeny === 'all' ||
    (node.defaultDeny === 'write' && operation !== 'read' && operation !== 'exec')
  );
}

/** How the descendants of a node differ from it. */
interface Subtree {
  readonly hasOtherModules: boolean;
  readonly hasOtherMarks: boolean;
}

const subtrees = new WeakMap<SchemaNode, Subtree>();
const UNIFORM: Subtree = { hasOtherModules: false, hasOtherMarks: false };
const MIXED: Subtree = { hasOtherModules: true, hasOtherMarks: true };

function subtreeOf(node: SchemaNode): Subtree {
  if (node.kind === 'root') return MIXED;
  if (!isInner(node) || node.hasPlainContent) return UNIFORM;
  const children = childrenOf(node);
  return getOrCreate(subtrees, node, () => ({
    hasOtherModules: children.some(
      (child) => child.module !== node.module || subtreeOf(child).hasOtherModules,
    ),
    hasOtherMarks: children.some(
      (child) => child.defaultDeny !== node.defaultDeny || subtreeOf(child).hasOtherMarks,
    ),
  }));
}
