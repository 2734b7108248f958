import { getOrCreate } from '../../common/collections.js';
import { limits, pastLimit } from '../../common/limits.js';
import { quote } from '../../common/wording.js';
import { xpathBudget } from '../../xpath/budget.js';
import { compileCondition, type When } from '../condition.js';
import {
  AnydataNode,
  type Case,
  childrenOf,
  type Choice,
  ContainerNode,
  type DataNode,
  type Elements,
  type InnerNode,
  LeafListNode,
  LeafNode,
  lineageOf,
  ListNode,
  type NodeProperties,
  type Unique,
} from '../nodes.js';
import { type Diagnostics, tolerate } from '../source/diagnostics.js';
import type { Statement } from '../source/statement.js';
import { checkStatus } from '../source/status.js';
import { checkChoice, checkProperties, checkUniqueNames, keysOf } from './check-drafts.js';
import { findDraft, type SchemaDraft, type UnfinishedLeaf } from './draft.js';
import { setDefaults } from './finish-leaves.js';
import { markNode } from './node-marks.js';
import { marksSecret } from './secret-marks.js';
import type { Summaries } from './summaries.js';
import type { TypeCompiler } from './types.js';

/** The position in the schema at which a node is built, and what it inherits there. */
export interface ParentContext {
  readonly parent: InnerNode;
  /** In an operation or notification `config` is ignored; in a grouping that nothing uses it is unknown. */
  readonly content: 'config' | 'state' | 'message' | 'unknown';
  readonly case: Case | undefined;
  readonly whens: readonly When[];
  /** Whether an ancestor has `nacm:default-deny-all`. */
  readonly isDenied: boolean;
}

const NO_CONDITIONS: readonly When[] = [];

/** Turns drafts into schema nodes. */
export class NodeBuilder {
  readonly leaves: UnfinishedLeaf[] = [];
  /** For each kind of content and status, the statements whose plain content has been built once to find its errors. */
  private readonly checkedContent = new Map<string, Set<Statement>>();
  /** The nodes of one `uses` or `augment` share its `when`, which hides them all while it is evaluated. */
  private readonly sharedWhens = new Map<object, When>();

  constructor(
    private readonly types: TypeCompiler,
    private readonly summaries: Summaries,
    private readonly diagnostics: Diagnostics,
    private readonly hasPassedChecks = false,
  ) {}

  fill(
    parent: InnerNode,
    drafts: readonly SchemaDraft[],
    content: ParentContext['content'],
    keys: readonly SchemaDraft[] = [],
    isDenied = false,
  ): void {
    this.diagnostics.attempt(() => checkUniqueNames(drafts, this.diagnostics));
    const context = { parent, content, case: undefined, whens: NO_CONDITIONS, isDenied };
    for (const key of keys) this.build(key, context, true);
    for (const draft of drafts) if (!keys.includes(draft)) this.build(draft, context, false);
  }

  private build(draft: SchemaDraft, outer: ParentContext, isKey: boolean): void {
    if (!draft.enabled) return;
    try {
      checkProperties(draft, this.diagnostics);
      const context = this.contextOf(draft, outer);
      if (draft.keyword === 'choice') this.choice(draft, context);
      else if (draft.isMessage) this.message(draft, outer);
      else this.dataNode(draft, context, isKey);
    } catch (error) {
      this.diagnostics.reportThrown(error, 'node');
    }
  }

  private contextOf(draft: SchemaDraft, outer: ParentContext): ParentContext {
    const content = draft.keyword === 'case' ? outer.content : contentOf(draft, outer);
    const isDenied = outer.isDenied || draft.properties.some(marksSecret);
    const hasWhens = draft.inheritedWhens.length > 0 || draft.one('when') !== undefined;
    if (content === outer.content && isDenied === outer.isDenied && !hasWhens) return outer;
    return {
      ...outer,
      content,
      isDenied,
      whens: hasWhens ? [...outer.whens, ...this.whensOf(draft)] : outer.whens,
    };
  }

  private dataNode(draft: SchemaDraft, context: ParentContext, isKey: boolean): void {
    const node = this.create(draft, propertiesOf(draft, context), isKey);
    if (node.depth > limits.nesting) draft.fail(pastLimit('nesting', 'is nested more than %s deep'));
    node.isMarkedSecret ||= context.isDenied;
    markNode(node, draft);
    if (node.kind === 'container' || node.kind === 'list') this.inner(node, draft, context);
    context.parent.content.add(node);
    draft.node = node;
  }

  /** Fills a container or list now, or on first use if its content is plain. */
  private inner(node: ContainerNode | ListNode, draft: SchemaDraft, context: ParentContext): void {
    const isPlain =
      draft.expandLater !== undefined &&
      !context.isDenied &&
      !draft.one('unique') &&
      node.depth + this.summaries.of(draft.statement).height <= limits.nesting;
    if (!isPlain) return this.fillInner(node, draft, context);
    // Whether plain content has an error depends on nothing else around it.
    const checked = getOrCreate(
      this.checkedContent,
      `${context.content} ${node.status}`,
      () => new Set<Statement>(),
    );
    // Lenient loading leaves out a list whose keys are wrong, so it has to know that now.
    const needsCheck = !this.hasPassedChecks || (node.kind === 'list' && this.diagnostics.isLenient);
    if (needsCheck && !checked.has(draft.statement)) {
      const copy = draft.copy();
      this.fillPlain(this.createInner(copy, node), copy, context);
      checked.add(draft.statement);
    }
    // The first use can be in an XPath expression. Matching a default against its pattern would spend that
    // expression's steps, and the content would stay half built if they ran out.
    node.fillOnFirstUse(() => xpathBudget.exempt(() => this.fillPlain(node, draft, context)));
  }

  private fillPlain(node: ContainerNode | ListNode, draft: SchemaDraft, context: ParentContext): void {
    const earlier = this.leaves.length;
    this.fillInner(node, draft, context);
    for (const leaf of this.leaves.splice(earlier)) setDefaults(leaf, this.diagnostics);
  }

  private fillInner(
    node: ContainerNode | ListNode,
    draft: SchemaDraft,
    { content, isDenied }: ParentContext,
  ): void {
    const keys = node.kind === 'list' ? this.keysOf(draft, content === 'config') : [];
    this.fill(node, draft.children, content, keys, isDenied);
    if (node.kind === 'list') this.finishList(node, draft, keys);
  }

  /** A list of state can do without its keys, and a list of configuration cannot. */
  private keysOf(list: SchemaDraft, isConfig: boolean): SchemaDraft[] {
    return isConfig
      ? keysOf(list, true)
      : this.diagnostics.recover(
          'statement',
          () => keysOf(list, false),
          () => [],
        );
  }

  private createInner(draft: SchemaDraft, properties: NodeProperties): ContainerNode | ListNode {
    return draft.keyword === 'list'
      ? new ListNode(properties, elementsOf(draft))
      : new ContainerNode(properties, draft.one('presence') !== undefined);
  }

  private create(draft: SchemaDraft, properties: NodeProperties, isKey: boolean): DataNode {
    if (draft.keyword === 'container' || draft.keyword === 'list') return this.createInner(draft, properties);
    const typeStatement = draft.one('type');
    if (!typeStatement) return new AnydataNode(properties, draft.isMandatory);
    const { type, default: inherited, isSecret } = this.types.compile(typeStatement);
    const isLeaf = draft.keyword === 'leaf';
    const node = isLeaf
      ? new LeafNode(properties, type, draft.isMandatory, isKey)
      : new LeafListNode(properties, type, elementsOf(draft));
    node.isMarkedSecret = isSecret;
    // RFC 7950 sections 7.6.1, 7.7.2 and 7.8.2.
    const inherits =
      inherited && !draft.one('default') && !draft.isMandatory && (isLeaf || draft.statement.isYang11);
    this.leaves.push({ node, draft, defaults: isKey ? [] : inherits ? [inherited] : draft.all('default') });
    return node;
  }

  private finishList(list: ListNode, draft: SchemaDraft, keys: readonly SchemaDraft[]): void {
    list.content.keys = keys.flatMap((key) => {
      const leaf = key.node;
      if (leaf?.kind !== 'leaf') return [];
      if (leaf.type.builtIn === 'empty' && !key.statement.isYang11) {
        this.diagnostics.attempt(() =>
          key.tolerate('accepted', 'is a key of type empty, which needs YANG 1.1', 'ned'),
        );
      }
      return leaf;
    });
    for (const statement of draft.all('unique')) {
      const unique = this.diagnostics.attempt(() => this.unique(statement, list, draft), 'condition');
      list.uniques = [...list.uniques, ...(unique ?? [])];
    }
  }

  /** RFC 7950 section 7.8.3. One that names a leaf which a feature has removed constrains nothing. */
  private unique(statement: Statement, list: ListNode, draft: SchemaDraft): Unique[] {
    const paths = statement.argument.trim().split(/\s+/);
    const leaves = paths.flatMap((path) => {
      const target = findDraft(draft.children, path, statement, draft.module);
      if (target?.keyword !== 'leaf') {
        return statement.fail(`unique names ${quote(path)}, which is not a leaf of ${list.name}`);
      }
      if (target.isInMessageBelow(draft)) {
        this.diagnostics.warn(
          statement,
          `unique names ${quote(path)}, which is in an action or notification, so it constrains nothing`,
        );
        return [];
      }
      const leaf = nodeOf(target);
      if (leaf?.kind !== 'leaf') return [];
      if (lineageOf(leaf).findLast(({ kind }) => kind === 'list') !== list) {
        statement.fail(`unique names ${quote(path)}, which is in a nested list`);
      }
      if (leaf.module === list.module) checkStatus(statement, list.status, leaf.statement, leaf.status);
      return [leaf];
    });
    if (new Set(leaves.map(({ config }) => config)).size > 1) {
      statement.fail('unique mixes configuration and state');
    }
    return leaves.length === paths.length ? [{ statement, leaves }] : [];
  }

  private choice(draft: SchemaDraft, context: ParentContext): void {
    const defaultCase = this.diagnostics.attempt(() => checkChoice(draft), 'default');
    const { name, isMandatory: mandatory } = draft;
    const config = context.content === 'config';
    const choice: Choice = { name, mandatory, config, case: context.case, whens: context.whens, cases: [] };
    const { content } = context.parent;
    content.choices = [...content.choices, choice];
    for (const branch of draft.children.filter(({ enabled }) => enabled)) {
      const holder: Case = { name: branch.name, choice, isDefault: branch === defaultCase, members: [] };
      choice.cases.push(holder);
      const inner = { ...this.contextOf(branch, context), case: holder };
      for (const child of branch.children) this.build(child, inner, false);
    }
  }

  /** RFC 7950 sections 7.14 to 7.16. */
  private message(draft: SchemaDraft, { parent, content, case: holder }: ParentContext): void {
    if (draft.isHidden) return;
    const isAtTop = parent.kind === 'root' && content !== 'unknown';
    if (draft.statement.isExtensionAlias) {
      // Where no action can be, it is an extension like any other (RFC 7950 section 6.3.1).
      if (content === 'message' || isAtTop) return;
    } else if (content === 'message') {
      draft.fail('cannot be inside an rpc, action or notification');
    } else if (holder) {
      draft.fail('cannot be directly in a case');
    } else if (draft.keyword === 'action' && isAtTop) {
      draft.fail('cannot be at the top level; use rpc');
    } else if (content !== 'unknown') {
      const keyless = lineageOf(parent).find((node) => node.kind === 'list' && !node.statement.one('key'));
      if (keyless) draft.fail(`cannot be inside ${keyless.name}, a list without a key`);
    }
    const container = (part: SchemaDraft | undefined): ContainerNode => {
      const body = part?.enabled ? part : undefined;
      // On an operation or a notification, the mark says who may use it, and not that its leaves are secret.
      const isDenied = body !== undefined && !body.isMessage && body.properties.some(marksSecret);
      const context = {
        parent,
        content: 'message',
        case: undefined,
        whens: NO_CONDITIONS,
        isDenied,
      } as const;
      const node = new ContainerNode({ ...propertiesOf(body ?? draft, context), name: draft.name }, true);
      if (part?.keyword !== 'output') markNode(node, draft);
      this.fill(node, body?.children ?? [], 'message', [], isDenied);
      return node;
    };
    const part = (keyword: string): ContainerNode =>
      container(draft.children.find((child) => child.keyword === keyword));
    const held = parent.content;
    if (draft.keyword === 'notification') held.notifications = [...held.notifications, container(draft)];
    else held.operations = [...held.operations, { input: part('input'), output: part('output') }];
  }

  private whensOf(draft: SchemaDraft): When[] {
    const whens = draft.inheritedWhens.map((inherited) =>
      getOrCreate(this.sharedWhens, inherited, () => ({
        ...compileCondition(inherited.statement, inherited.module),
        isOwn: false,
      })),
    );
    const own = draft.one('when');
    const isOwn = draft.keyword !== 'choice' && draft.keyword !== 'case';
    return own ? [...whens, { ...compileCondition(own, draft.module), isOwn }] : whens;
  }
}

/** The node of a draft, for which any plain content around it is built now. */
function nodeOf(draft: SchemaDraft): DataNode | undefined {
  const parent = draft.node ? undefined : draft.parent && nodeOf(draft.parent);
  if (parent) childrenOf(parent);
  return draft.node;
}

/** RFC 7950 section 7.21.1. */
function contentOf(draft: SchemaDraft, { content }: ParentContext): ParentContext['content'] {
  const config = draft.one('config');
  if (!config || content === 'message' || content === 'unknown') return content;
  if (config.argument === 'false') return 'state';
  if (content !== 'config') {
    tolerate(config, 'statement', `${draft.name} cannot be config true below config false`);
  }
  return content;
}

function propertiesOf(draft: SchemaDraft, context: ParentContext): NodeProperties {
  const { name, module, statement, status } = draft;
  const musts = draft.one('must')
    ? draft.all('must').map((must) => compileCondition(must, module))
    : NO_CONDITIONS;
  const config = context.content === 'config';
  return {
    name,
    module,
    statement,
    status,
    musts,
    config,
    parent: context.parent,
    case: context.case,
    whens: context.whens,
  };
}

function elementsOf(draft: SchemaDraft): Elements {
  const min = draft.one('min-elements') && !draft.isHidden ? Number(draft.value('min-elements')) : 0;
  const max = Number(draft.value('max-elements')) || Infinity;
  if (min > max) draft.tolerate('statement', 'has min-elements above its max-elements');
  return {
    min: min > max ? 0 : min,
    max,
    orderedByUser: draft.value('ordered-by') === 'user' || isModuleList(draft),
  };
}

/** `/modules-state/module` keeps the order that the server gives it, since clients load modules in that order. */
function isModuleList({ name, module, parent }: SchemaDraft): boolean {
  return name === 'module' && parent?.name === 'modules-state' && module.name === 'ietf-yang-library';
}
