import type { DataNode, TypedNode } from '../nodes.js';
import { type TakenIn, tolerate } from '../source/diagnostics.js';
import { type Module, moduleOf, unitOf } from '../source/module.js';
import { allOf, firstOf, NO_STATEMENTS, splitPrefix, type Statement } from '../source/statement.js';
import { type Status, statusOf } from '../source/status.js';
import { isHiddenFull } from '../source/tailf-extensions.js';
import type { WarningKind } from '../source/warnings.js';

const DATA_KEYWORDS = ['container', 'list', 'leaf', 'leaf-list', 'anydata', 'anyxml', 'choice'];
const MESSAGE_KEYWORDS = ['rpc', 'action', 'notification'];
export const NODE_KEYWORDS = new Set([...DATA_KEYWORDS, ...MESSAGE_KEYWORDS, 'case', 'input', 'output']);

/** The `when` of a `uses` or `augment`, with the module that it was used in. */
export interface InheritedWhen {
  readonly statement: Statement;
  readonly module: Module;
}

const NONE: readonly never[] = [];

/**
 * A schema node while `uses`, `refine`, `augment` and `deviation` still change it. Its properties are
 * statements, so those can add and replace them freely, and each still knows where it was written.
 */
export class SchemaDraft {
  properties: readonly Statement[];
  parent: SchemaDraft | undefined;
  /** Set on a draft with plain content until something asks for its children, and so may change them. */
  expandLater: ((draft: SchemaDraft) => void) | undefined = undefined;
  /** The `when` of each `uses` or `augment` that brought it here. */
  inheritedWhens: readonly InheritedWhen[] = NONE;
  /** The `if-feature` statements of each `uses` or `augment` that brought it here. */
  inheritedIfFeatures: readonly Statement[] = NO_STATEMENTS;
  /**
   * False if a feature or a deviation has removed the node. It stays in the tree, since paths may still name
   * it.
   */
  enabled = true;
  /** Whether an `augment` put it into its parent. */
  isAugmentation = false;
  /** The least current of its own statement and each `uses` that brought it here. */
  ownStatus: Status;
  /** The data node that has been built from it. */
  node: DataNode | undefined = undefined;
  private adopted: SchemaDraft[] | undefined = undefined;

  constructor(
    readonly keyword: string,
    readonly name: string,
    readonly module: Module,
    readonly statement: Statement,
  ) {
    this.properties = statement.keyword === keyword ? statement.children : NO_STATEMENTS;
    this.ownStatus = statusOf(statement);
  }

  get children(): readonly SchemaDraft[] {
    this.expandNow();
    return this.adopted ?? NONE;
  }

  /** A copy of a draft whose children are not expanded yet. Its parent does not know of it. */
  copy(): SchemaDraft {
    return Object.assign(new SchemaDraft(this.keyword, this.name, this.module, this.statement), this);
  }

  one(keyword: string): Statement | undefined {
    return firstOf(this.properties, keyword);
  }

  all(keyword: string): readonly Statement[] {
    return allOf(this.properties, keyword);
  }

  value(keyword: string): string | undefined {
    return this.one(keyword)?.argument;
  }

  add(property: Statement): void {
    this.properties = [...this.properties, property];
  }

  replace(keyword: string, properties: readonly Statement[]): void {
    this.properties = [...this.properties.filter((property) => property.keyword !== keyword), ...properties];
  }

  /** Adds a child, in the case that RFC 7950 section 7.9.2 implies if this is a choice. */
  adopt(child: SchemaDraft): SchemaDraft {
    if (this.keyword === 'choice' && child.keyword !== 'case') {
      const implied = new SchemaDraft('case', child.name, child.module, child.statement);
      implied.adopt(child);
      return this.adopt(implied);
    }
    child.parent = this;
    this.expandNow();
    (this.adopted ??= []).push(child);
    return child;
  }

  /** A "mandatory node" of RFC 7950 section 3. */
  get isMandatory(): boolean {
    if (!this.enabled) return false;
    if (this.keyword === 'container') {
      return !this.expandLater && !this.one('presence') && this.children.some((child) => child.isMandatory);
    }
    // No client can set a hidden node. On a real device, the vendor's code does.
    return (
      (this.value('mandatory') === 'true' || Number(this.value('min-elements') ?? 0) > 0) && !this.isHidden
    );
  }

  get hasHiddenFull(): boolean {
    return this.properties.some(isHiddenFull);
  }

  get isHidden(): boolean {
    return this.hasHiddenFull || (this.parent?.isHidden ?? false);
  }

  get isMessage(): boolean {
    return MESSAGE_KEYWORDS.includes(this.keyword);
  }

  isInMessageBelow(ancestor: SchemaDraft): boolean {
    return this !== ancestor && (this.isMessage || (this.parent?.isInMessageBelow(ancestor) ?? false));
  }

  get isConfig(): boolean {
    if (this.isMessage) return false;
    return this.value('config') !== 'false' && this.parent?.isConfig !== false;
  }

  get status(): Status {
    return Math.max(this.ownStatus, this.parent?.status ?? 0);
  }

  tolerate(kind: WarningKind, problem: string, takenIn?: TakenIn): void {
    tolerate(this.statement, kind, `${this.keyword} ${this.name} ${problem}`, takenIn);
  }

  fail(problem: string): never {
    return this.statement.fail(`${this.keyword} ${this.name} ${problem}`);
  }

  private expandNow(): void {
    const expand = this.expandLater;
    this.expandLater = undefined;
    expand?.(this);
  }
}

/**
 * Finds the node that a schema node identifier (RFC 7950 section 6.5) in `statement` names. Names of the
 * statement's own module are looked up in `local`, because a grouping's nodes take the namespace of the module
 * that uses it. In a `deviate`, only unprefixed names are.
 */
export function findDraft(
  among: readonly SchemaDraft[],
  path: string,
  statement: Statement,
  local: Module,
): SchemaDraft | undefined {
  let found: SchemaDraft | undefined;
  for (const step of path.split('/').filter(Boolean)) {
    const [prefix, name] = splitPrefix(step);
    const named = moduleOf(prefix, statement);
    const isLocal =
      statement.parent?.keyword === 'deviate' ? prefix === '' : named === unitOf(statement).module;
    const module = isLocal ? local : named;
    found = (found?.children ?? among).find(
      (draft) => draft.name === name && draft.module.name === module.name,
    );
    if (!found) break;
  }
  return found;
}

/** A leaf or leaf-list whose leafrefs and defaults are resolved later, once the whole tree is built. */
export interface UnfinishedLeaf {
  readonly node: TypedNode;
  readonly draft: SchemaDraft;
  readonly defaults: readonly Statement[];
}
