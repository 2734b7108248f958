import { getOrCreate } from '../common/collections.js';
import type { Condition, When } from './condition.js';
import type { Module } from './source/module.js';
import { NO_STATEMENTS, type Statement } from './source/statement.js';
import type { Status } from './source/status.js';
import type { YangType } from './types/type.js';

export type DataNode = ContainerNode | ListNode | TerminalNode;
export type TerminalNode = TypedNode | AnydataNode;
export type TypedNode = LeafNode | LeafListNode;
export type InnerNode = RootNode | ContainerNode | ListNode;
export type SequenceNode = ListNode | LeafListNode;
export type SchemaNode = RootNode | DataNode;

/** What every data node has. `parent` skips choices and cases, which are reached through `case`. */
export interface NodeProperties {
  readonly name: string;
  readonly module: Module;
  readonly statement: Statement;
  readonly parent: InnerNode;
  readonly config: boolean;
  readonly status: Status;
  /** The innermost case that holds the node. */
  readonly case: Case | undefined;
  /** Its own, and those of each `uses`, `augment`, `choice` and `case` between it and its parent. */
  readonly whens: readonly When[];
  readonly musts: readonly Condition[];
}

export interface Choice {
  readonly name: string;
  readonly mandatory: boolean;
  readonly config: boolean;
  readonly case: Case | undefined;
  readonly whens: readonly When[];
  readonly cases: Case[];
}

export interface Case {
  readonly name: string;
  readonly choice: Choice;
  readonly isDefault: boolean;
  /** The data nodes of the case, including those of nested choices. */
  readonly members: DataNode[];
}

/** An rpc or an action. Its input and output are containers with the name of the operation. */
export interface OperationSchema {
  readonly input: ContainerNode;
  readonly output: ContainerNode;
}

const NONE: readonly never[] = [];

/** What a root, container or list holds. */
export class Content {
  /** In the order in which they are written out: a list's keys, then as the schema has them. */
  readonly children: DataNode[] = [];
  /** Includes choices nested in cases. */
  choices: readonly Choice[] = NONE;
  operations: readonly OperationSchema[] = NONE;
  notifications: readonly ContainerNode[] = NONE;
  /** Those of a list. */
  keys: readonly LeafNode[] = NONE;
  /** Made on first use, since most of a vendor's schema is never asked for a child. */
  private index: Map<string, DataNode[]> | undefined = undefined;

  add(child: DataNode): void {
    child.slot = this.children.push(child) - 1;
    this.index = undefined;
    for (let holder = child.case; holder; holder = holder.choice.case) holder.members.push(child);
  }

  /** The children of that name in any module. */
  named(name: string): readonly DataNode[] {
    return this.byName.get(name) ?? [];
  }

  child(namespace: string, name: string): DataNode | undefined {
    const named = this.byName.get(name);
    const first = named?.[0];
    return first?.module.namespace === namespace
      ? first
      : named?.find(({ module }) => module.namespace === namespace);
  }

  operation(namespace: string, name: string): OperationSchema | undefined {
    return this.operations.find(({ input }) => input.name === name && input.module.namespace === namespace);
  }

  private get byName(): ReadonlyMap<string, readonly DataNode[]> {
    if (this.index) return this.index;
    this.index = new Map();
    for (const child of this.children) getOrCreate(this.index, child.name, () => []).push(child);
    return this.index;
  }
}

export class RootNode {
  readonly kind = 'root';
  readonly content = new Content();
  readonly hasPlainContent = false;
  readonly parent = undefined;
  readonly module = undefined;
  readonly depth = 0;
  readonly config = true;
}

abstract class BaseNode implements NodeProperties {
  readonly name: string;
  readonly module: Module;
  readonly statement: Statement;
  readonly parent: InnerNode;
  readonly config: boolean;
  readonly status: Status;
  readonly case: Case | undefined;
  readonly whens: readonly When[];
  readonly musts: readonly Condition[];
  readonly depth: number;
  /** The name with its module where that differs from the parent's (RFC 7951 section 4). */
  readonly memberName: string;
  /** Its index among its parent's children and in a `Branch`; -1 for an input, output or notification. */
  slot = -1;
  /** Whether the model marks it as a secret, by its type or an extension. `isSecret` has the whole rule. */
  isMarkedSecret = false;
  /** Whether it is, or is inside, a node with `tailf:hidden full`, which no client can read or write. */
  isHidden = false;
  /** The `nacm:default-deny-all` or `nacm:default-deny-write` (RFC 8341) that it has, or is inside of. */
  defaultDeny: 'all' | 'write' | undefined = undefined;
  /** The substatements of its statement, as `refine` and `deviate` have left them. */
  substatements: readonly Statement[] = NO_STATEMENTS;
  /** Its own, and those of each `uses`, `augment`, `choice` and `case` between it and its parent. */
  ifFeatures: readonly Statement[] = NO_STATEMENTS;
  /** The cached result of `lineageOf`. */
  lineage: readonly DataNode[] | undefined = undefined;

  constructor(properties: NodeProperties) {
    this.name = properties.name;
    this.module = properties.module;
    this.statement = properties.statement;
    this.parent = properties.parent;
    this.config = properties.config;
    this.status = properties.status;
    this.case = properties.case;
    this.whens = properties.whens;
    this.musts = properties.musts;
    this.depth = this.parent.depth + 1;
    this.memberName = this.module === this.parent.module ? this.name : `${this.module.name}:${this.name}`;
  }
}

abstract class BaseInnerNode extends BaseNode {
  /**
   * Whether all below it is data that only its types constrain, as compile/summaries.ts decides. Such content is
   * built on first use, so a search of the whole schema should use `nonPlainDescendantsOf`.
   */
  hasPlainContent = false;
  private fill: (() => void) | undefined = undefined;
  private filled: Content | undefined = undefined;

  get content(): Content {
    if (this.filled) return this.filled;
    this.filled = new Content();
    this.fill?.();
    this.fill = undefined;
    return this.filled;
  }

  fillOnFirstUse(fill: () => void): void {
    this.hasPlainContent = true;
    this.fill = fill;
  }
}

export class ContainerNode extends BaseInnerNode {
  readonly kind = 'container';

  constructor(
    properties: NodeProperties,
    readonly presence: boolean,
  ) {
    super(properties);
  }
}

export interface Elements {
  readonly min: number;
  readonly max: number;
  readonly orderedByUser: boolean;
}

export interface Unique {
  readonly statement: Statement;
  readonly leaves: readonly LeafNode[];
}

export class ListNode extends BaseInnerNode {
  readonly kind = 'list';
  uniques: readonly Unique[] = NONE;

  constructor(
    properties: NodeProperties,
    readonly elements: Elements,
  ) {
    super(properties);
  }

  get keys(): readonly LeafNode[] {
    return this.content.keys;
  }
}

/** `tailf:default-ref`: the leaf whose value is the default, and the depth of the ancestor that both are in. */
export interface DefaultRef {
  readonly depth: number;
  readonly target: LeafNode;
}

export class LeafNode extends BaseNode {
  readonly kind = 'leaf';
  /** At most one, as a canonical value. */
  defaults: readonly string[] = NONE;
  defaultRef: DefaultRef | undefined = undefined;

  constructor(
    properties: NodeProperties,
    public type: YangType,
    readonly mandatory: boolean,
    readonly isKey: boolean,
  ) {
    super(properties);
  }
}

export class LeafListNode extends BaseNode {
  readonly kind = 'leaf-list';
  defaults: readonly string[] = NONE;

  constructor(
    properties: NodeProperties,
    public type: YangType,
    readonly elements: Elements,
  ) {
    super(properties);
  }
}

/** An `anydata` or an `anyxml`. */
export class AnydataNode extends BaseNode {
  readonly kind = 'anydata';

  constructor(
    properties: NodeProperties,
    readonly mandatory: boolean,
  ) {
    super(properties);
  }
}

export function isInner(node: SchemaNode): node is InnerNode {
  return node.kind === 'container' || node.kind === 'list' || node.kind === 'root';
}

export function isTyped(node: SchemaNode): node is TypedNode {
  return node.kind === 'leaf' || node.kind === 'leaf-list';
}

export function isKeyLeaf(node: SchemaNode): boolean {
  return node.kind === 'leaf' && node.isKey;
}

export function isSequence(node: SchemaNode): node is SequenceNode {
  return node.kind === 'list' || node.kind === 'leaf-list';
}

/** A container without presence has no meaning of its own (RFC 7950 section 7.5.1). */
export function isNonPresence(node: SchemaNode): boolean {
  return node.kind === 'container' && !node.presence;
}

/** Whether the node can be in the accessible tree without having been set (RFC 7950 section 6.4.1). */
export function canBeImplicit(node: SchemaNode): boolean {
  return isTyped(node) ? node.defaults.length > 0 || defaultRefOf(node) !== undefined : isNonPresence(node);
}

export function defaultRefOf(node: SchemaNode): DefaultRef | undefined {
  return node.kind === 'leaf' ? node.defaultRef : undefined;
}

/** The leaves whose values pick one entry: a list's keys, or a leaf-list itself. */
export function keyLeavesOf(node: DataNode): readonly TypedNode[] {
  return node.kind === 'list' ? node.keys : node.kind === 'leaf-list' ? [node] : [];
}

/** With `tailf:default-ref`, any value can be the default. */
export function isDefaultOf(node: TypedNode, value: string): boolean {
  return defaultRefOf(node) !== undefined || node.defaults.some((each) => node.type.isEqual(each, value));
}

export function childrenOf(node: SchemaNode): readonly DataNode[] {
  return isInner(node) ? node.content.children : NONE;
}

/** The children of a node, unless its content is plain. */
export function nonPlainChildrenOf(node: SchemaNode): readonly DataNode[] {
  return isInner(node) && !node.hasPlainContent ? node.content.children : NONE;
}

/**
 * The descendants outside plain content. They include all that have a constraint, a reference, an operation, a
 * notification, a mark for access control or secrets, or one of Tail-f's extensions that we act on.
 */
export function nonPlainDescendantsOf(node: SchemaNode): DataNode[] {
  return descendantsOf(node, nonPlainChildrenOf);
}

/** The descendants, with plain content only where its statement first occurs. That still gives every name. */
export function distinctDescendantsOf(node: SchemaNode): DataNode[] {
  const seen = new Set<Statement>();
  return descendantsOf(node, (parent) => {
    if (!isInner(parent) || !parent.hasPlainContent) return childrenOf(parent);
    if (seen.has(parent.statement)) return NONE;
    seen.add(parent.statement);
    return parent.content.children;
  });
}

/** This builds all that is below `node`, which can be a million nodes for the root. */
export function descendantsOf(node: SchemaNode, childrenToVisit = childrenOf): DataNode[] {
  const found: DataNode[] = [];
  const visit = (parent: SchemaNode): void => {
    for (const child of childrenToVisit(parent)) {
      found.push(child);
      visit(child);
    }
  };
  visit(node);
  return found;
}

/** The data nodes from the top down to `node`, so that the one at depth d has index d - 1. */
export function lineageOf(node: SchemaNode): readonly DataNode[] {
  return node.kind === 'root' ? [] : (node.lineage ??= [...lineageOf(node.parent), node]);
}

/** The path of a node in the schema, with a module's name wherever that changes. */
export function schemaPathOf(node: SchemaNode): string {
  return `/${lineageOf(node)
    .map(({ memberName }) => memberName)
    .join('/')}`;
}

export function isWithin(node: SchemaNode, ancestor: SchemaNode): boolean {
  return node === ancestor || (node.parent !== undefined && isWithin(node.parent, ancestor));
}

export function rootNodeOf(node: SchemaNode): RootNode {
  return node.kind === 'root' ? node : rootNodeOf(node.parent);
}

/** The cases that hold a node or a choice, innermost first. */
export function casesOf(node: DataNode | Choice): Case[] {
  return node.case ? [node.case, ...casesOf(node.case.choice)] : [];
}

/** The siblings that cannot exist together with `node` (RFC 7950 section 7.9). */
export function otherCaseNodes(node: DataNode): DataNode[] {
  return casesOf(node).flatMap((own) =>
    own.choice.cases.flatMap((other) => (other === own ? [] : other.members)),
  );
}
