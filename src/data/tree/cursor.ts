import { compareStrings, getOrCreate } from '../../common/collections.js';
import type { Work } from '../../common/work.js';
import { compareDocumentOrder, type XPathNode } from '../../xpath/node.js';
import type { When } from '../../yang/condition.js';
import type { InstancePath } from '../../yang/instance-path.js';
import {
  canBeImplicit,
  type Case,
  childrenOf,
  type DataNode,
  defaultRefOf,
  isInner,
  isTyped,
  lineageOf,
  type SchemaNode,
  type TypedNode,
} from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import { textOf } from '../../yang/types/value.js';
import { type Branch, Entries, type Instance } from './instance.js';
import {
  asBranch,
  EMPTY,
  entryKey,
  instanceOf,
  isPositional,
  NO_KEY,
  pairsOf,
  positionKey,
  stepTo,
} from './tree.js';

/** What all the cursors of one tree share. */
export interface View {
  readonly schema: Schema;
  /** Whether state nodes have their defaults too. */
  readonly withState: boolean;
  /** The input, output or notification that is part of the tree while it is looked at (RFC 7950 6.4.1). */
  readonly message: { readonly cursor: Cursor; readonly alone: boolean } | undefined;
  /** Says which defaults and non-presence containers the reader may see. Undefined if that is all of them. */
  readonly showsImplicit: ((cursor: Cursor) => boolean) | undefined;
  /** The first `when` of `node` that is false below `parent`. */
  falseWhen(parent: Cursor, node: { readonly whens: readonly When[] }): When | undefined;
  /**
   * While a `when` of `node` is evaluated, its instances are replaced by a dummy node or by nothing (RFC 7950
   * section 7.21.5). Returns that replacement, or undefined at other times.
   */
  replacementFor(parent: Cursor, node: DataNode): readonly Cursor[] | undefined;
  /** Makes work that runs later see the replacements that are in force now. */
  withCurrentReplacements<T>(work: Work<T>): Work<T>;
}

const NONE: readonly Cursor[] = [];

/**
 * A node of the accessible tree (RFC 7950 section 6.4.1), which has defaults and non-presence containers
 * besides what is stored. Shared subtrees cannot know their parents, so cursors are made on the way down.
 */
export class Cursor implements XPathNode<Cursor> {
  /**
   * A cache of children for XPath. Without it, a `must` on each entry of a list would rebuild that list each
   * time.
   */
  private childCache: Map<DataNode, readonly Cursor[]> | undefined;

  constructor(
    readonly view: View,
    readonly parent: Cursor | undefined,
    readonly schema: SchemaNode,
    readonly key: string,
    readonly data: Instance,
    readonly origin: 'stored' | 'implicit' | 'dummy' | 'text',
  ) {}

  get nodeKind(): XPathNode<Cursor>['nodeKind'] {
    return this.origin === 'text' ? 'text' : this.parent ? 'element' : 'root';
  }

  get depth(): number {
    return this.schema.depth + (this.origin === 'text' ? 1 : 0);
  }

  get localName(): string {
    return this.schema.kind === 'root' || this.origin === 'text' ? '' : this.schema.name;
  }

  get namespace(): string {
    return this.origin === 'text' ? '' : (this.schema.module?.namespace ?? '');
  }

  get branch(): Branch {
    return asBranch(this.data);
  }

  /** The canonical text of a leaf or leaf-list entry. `data` has the value with its notes. */
  get value(): string | undefined {
    return typeof this.data === 'string' && isTyped(this.schema) ? textOf(this.data) : undefined;
  }

  /** Whether it is a leaf or leaf-list entry that equals `value`, however each is spelt. */
  hasValue(value: string): boolean {
    return (
      typeof this.data === 'string' && isTyped(this.schema) && this.schema.type.isEqual(this.data, value)
    );
  }

  get path(): InstancePath {
    if (!this.parent || this.schema.kind === 'root') return [];
    return [...this.parent.path, stepTo(this.schema, this.key, this.data)];
  }

  ancestorAt(depth: number): Cursor {
    return this.above(this.depth - depth);
  }

  has(node: DataNode): boolean {
    return this.branch[node.slot] !== undefined;
  }

  /** One stored child. */
  child(node: DataNode, key: string): Cursor | undefined {
    return this.holding(node, key, instanceOf(this.branch, node, key));
  }

  /** Like `child`, for a caller that has the instance already. */
  holding(node: DataNode, key: string, instance: Instance | undefined): Cursor | undefined {
    return instance === undefined ? undefined : new Cursor(this.view, this, node, key, instance, 'stored');
  }

  /** The stored instances of a child, one at a time. */
  *stored(node: DataNode): Generator<Cursor> {
    for (const [key, instance] of pairsOf(this.branch, node)) {
      yield new Cursor(this.view, this, node, key, instance, 'stored');
    }
  }

  /** The instances of a child, stored or implicit. */
  instances(node: DataNode): readonly Cursor[] {
    if (this.origin === 'dummy') return NONE;
    const replacement = node.whens.length > 0 ? this.view.replacementFor(this, node) : undefined;
    if (replacement) return replacement;
    if (node.slot < 0) return this.messages().filter(({ schema }) => schema === node);
    const member = this.branch[node.slot];
    if (member === undefined) {
      const { showsImplicit } = this.view;
      return showsImplicit ? this.implicit(node).filter(showsImplicit) : this.implicit(node);
    }
    if (!(member instanceof Entries)) return [new Cursor(this.view, this, node, NO_KEY, member, 'stored')];
    const entries: Cursor[] = [];
    for (const [key, entry] of member.pairs()) {
      entries.push(new Cursor(this.view, this, node, key, entry, 'stored'));
    }
    return entries;
  }

  /** Whether a case has data. */
  uses({ members }: Case): boolean {
    return members.some((member) => this.has(member));
  }

  children(): readonly Cursor[] {
    if (this.value && this.origin !== 'text') {
      return [new Cursor(this.view, this, this.schema, NO_KEY, this.data, 'text')];
    }
    return [...this.messages(), ...childrenOf(this.schema).flatMap((node) => this.instances(node))];
  }

  childrenNamed(namespace: string | undefined, name: string): readonly Cursor[] {
    if (!isInner(this.schema)) return NONE;
    const [message] = this.messages();
    if (message?.localName === name && (namespace ?? message.namespace) === message.namespace) {
      return [message];
    }
    const { content } = this.schema;
    if (namespace === undefined) return content.named(name).flatMap((node) => this.instances(node));
    const node = content.child(namespace, name);
    if (!node || isTyped(node) || node.whens.length > 0) return node ? this.instances(node) : NONE;
    return getOrCreate((this.childCache ??= new Map<DataNode, readonly Cursor[]>()), node, () =>
      this.instances(node),
    );
  }

  compareToSibling(other: Cursor): number {
    if (this.schema.kind === 'root' || other.schema.kind === 'root') return 0;
    if (this.schema !== other.schema) return this.schema.slot - other.schema.slot;
    if (this.key === other.key) return 0;
    const entries = this.parent?.branch[this.schema.slot];
    const areStored = entries instanceof Entries && this.origin === 'stored' && other.origin === 'stored';
    return areStored ? entries.compareKeys(this.key, other.key) : compareStrings(this.key, other.key);
  }

  private above(levels: number): Cursor {
    return this.parent && levels > 0 ? this.parent.above(levels - 1) : this;
  }

  private messages(): readonly Cursor[] {
    const message = this.view.message?.cursor;
    return message?.parent && compareDocumentOrder(message.parent, this) === 0 ? [message] : NONE;
  }

  /** RFC 7950 sections 7.6.1 and 7.7.2. */
  private implicit(node: DataNode): readonly Cursor[] {
    if (!canBeImplicit(node) || !(node.config || this.view.withState)) return NONE;
    if (!this.parent && this.view.message?.alone) return NONE;
    if (!this.isInEffect(node.case) || this.view.falseWhen(this, node)) return NONE;
    if (!isTyped(node)) return [new Cursor(this.view, this, node, NO_KEY, EMPTY, 'implicit')];
    return this.defaultsOf(node).map((value, index) => {
      const key = isPositional(node) ? positionKey(index + 1) : entryKey(node, [value]);
      return new Cursor(this.view, this, node, key, value, 'implicit');
    });
  }

  /** The defaults of a child, which `tailf:default-ref` takes from another leaf. */
  defaultsOf(node: TypedNode): readonly string[] {
    const ref = defaultRefOf(node);
    if (!ref) return node.defaults;
    const source = lineageOf(ref.target)
      .slice(ref.depth)
      .reduce<Cursor | undefined>((parent, step) => parent?.instances(step)[0], this.ancestorAt(ref.depth));
    if (source?.origin === 'dummy' || typeof source?.data !== 'string') return [];
    const value = node.type.parse(source.data, this.view.schema.modules.stored);
    return typeof value === 'string' ? [value] : [];
  }

  /** RFC 7950 section 7.9.3. */
  private isInEffect(holder: Case | undefined): boolean {
    if (!holder || this.uses(holder)) return true;
    const { choice } = holder;
    return (
      holder.isDefault && !choice.cases.some((other) => this.uses(other)) && this.isInEffect(choice.case)
    );
  }
}
