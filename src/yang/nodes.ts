import { getOrCreate } from '../common/collections.js';
import type { Condition, When } from './condition.js';
import type { Module } from './source/module.js';
import type { Statement } from './source/statement.js';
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

/** What a root, container or list holds. */
export class Content {
  /** In the order in which they are written out: a list's keys, then as the schema has them. */
  readonly children: DataNode[] = [];
  /** Includes choices nested in cases. */
  readonly choices: Choice[] = [];
  readonly operations: OperationSchema[] = [];
  readonly notifications: ContainerNode[] = [];
  private readonly byName = new Map<string, DataNode[]>();

  add(child: DataNode): void {
    child.slot = this.children.push(child) - 1;
    getOrCreate(this.byName, child.name, () => []).push(child);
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
}

export class RootNode {
  readonly kind = 'root';
  readonly content = new Content();
  readonly parent = undefined;
  readonly module = undefined;
  readonly depth = 0;
  readonly config = true;
}

const NO_STATEMENTS: readonly Statement[] = [];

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

export class ContainerNode extends BaseNode {
  readonly kind = 'container';
  readonly content = new Content();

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

export class ListNode extends BaseNode {
  readonly kind = 'list';
  readonly content = new Content();
  readonly keys: LeafNode[] = [];
  readonly uniques: Unique[] = [];

  constructor(
    properties: NodeProperties,
    readonly elements: Elements,
  ) {
    super(properties);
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
  defaults: readonly string[] = [];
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
  defaults: readonly string[] = [];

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
  return isInner(node) ? node.content.children : [];
}

export function descendantsOf(node: SchemaNode): DataNode[] {
  const found: DataNode[] = [];
  const visit = (parent: SchemaNode): void => {
    for (const child of childrenOf(parent)) {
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
