import { limits, pastLimit } from '../../common/limits.js';
import { quote } from '../../common/wording.js';
import type { Features } from '../features.js';
import { findDefinition } from '../source/definitions.js';
import { type Diagnostics, InvalidModules, tolerate } from '../source/diagnostics.js';
import { GRAMMAR } from '../source/grammar.js';
import type { Module } from '../source/module.js';
import { type Statement, YangError } from '../source/statement.js';
import { statusOf } from '../source/status.js';
import { isDefaultRef, isHiddenFull } from '../source/tailf-extensions.js';
import { findDraft, NODE_KEYWORDS, SchemaDraft } from './draft.js';
import { isDefaultDenyAll, isDefaultDenyWrite } from './secret-marks.js';
import type { Summaries } from './summaries.js';

/** Builds drafts from statements, expanding `uses` and `augment` (RFC 7950 sections 7.13 and 7.17). */
export class Expander {
  private readonly underWay = new Set<Statement>();
  private nodeCount = 0;

  constructor(
    private readonly features: Features,
    private readonly summaries: Summaries,
    private readonly diagnostics: Diagnostics,
    private readonly plainContent: 'now' | 'later' = 'later',
  ) {}

  /** The nodes of a module or of a grouping that nothing uses. Its `augment` statements are only counted. */
  expandTop(top: Statement, module: Module): SchemaDraft[] {
    // Nested `uses` can grow exponentially, so the size is checked first.
    this.nodeCount += this.summaries.of(top).size;
    if (this.nodeCount > limits['schema-nodes']) {
      const problem = pastLimit('schema-nodes', 'its groupings expand to more than %s nodes');
      throw new InvalidModules([new YangError(problem, top.root)]);
    }
    return this.expand(top, module);
  }

  augment(statement: Statement, target: SchemaDraft, module: Module): SchemaDraft[] {
    const drafts = this.expand(statement, module);
    const allowed = GRAMMAR.get(target.keyword)?.substatements;
    const disallowed = drafts.find(({ keyword }) => !allowed?.has(keyword));
    if (disallowed || !allowed?.has('leaf')) {
      statement.fail(
        `augment cannot add ${disallowed ? `a ${disallowed.keyword}` : 'anything'} to a ${target.keyword}`,
      );
    }
    const added = drafts.map((draft) => target.adopt(draft));
    for (const draft of added) draft.isAugmentation = true;
    return this.inherit(statement, module, added);
  }

  /** The nodes that the substatements of `parent` define, in the namespace of `module`. */
  private expand(parent: Statement, module: Module): SchemaDraft[] {
    const drafts: SchemaDraft[] = [];
    for (const statement of parent.children) {
      if (NODE_KEYWORDS.has(statement.keyword)) drafts.push(this.node(statement, module));
      if (statement.keyword !== 'uses') continue;
      for (const draft of this.diagnostics.attempt(() => this.uses(statement, module), 'node') ?? []) {
        drafts.push(draft);
      }
    }
    return drafts;
  }

  private readonly expandChildren = (draft: SchemaDraft): void => {
    for (const child of this.expand(draft.statement, draft.module)) draft.adopt(child);
  };

  private node(statement: Statement, module: Module): SchemaDraft {
    const { keyword } = statement;
    const draft = new SchemaDraft(
      keyword,
      statement.hasArgument ? statement.argument : keyword,
      module,
      statement,
    );
    draft.enabled = this.features.allow(statement);
    if (keyword === 'leaf' || keyword === 'leaf-list') return draft;
    const isPlain = (keyword === 'container' || keyword === 'list') && this.summaries.of(statement).isPlain;
    if (isPlain && this.plainContent === 'later') draft.expandLater = this.expandChildren;
    else this.expandChildren(draft);
    if (keyword === 'rpc' || keyword === 'action') {
      // `input` and `output` exist even when they are not written, so that they can be augmented.
      for (const part of ['input', 'output']) {
        if (!statement.one(part)) draft.adopt(new SchemaDraft(part, part, module, statement));
      }
    }
    return draft;
  }

  private uses(statement: Statement, module: Module): SchemaDraft[] {
    const grouping = findDefinition('grouping', statement);
    if (this.underWay.has(grouping)) statement.fail(`grouping ${grouping.argument} uses itself`);
    this.underWay.add(grouping);
    const drafts = this.expand(grouping, module);
    this.underWay.delete(grouping);
    const targetOf = (change: Statement): SchemaDraft =>
      (change.argument.startsWith('/') ? undefined : findDraft(drafts, change.argument, change, module)) ??
      change.fail(`grouping ${grouping.argument} has no node ${quote(change.argument)} to ${change.keyword}`);
    for (const augment of statement.all('augment')) {
      this.diagnostics.attempt(() => this.augment(augment, targetOf(augment), module));
    }
    for (const refine of statement.all('refine')) {
      this.diagnostics.attempt(() => this.refine(refine, targetOf(refine)));
    }
    return this.inherit(statement, module, drafts);
  }

  /** RFC 7950 section 7.13.2. */
  private refine(refine: Statement, target: SchemaDraft): void {
    for (const property of refine.children.filter(({ isExtension }) => !isExtension)) {
      const { keyword } = property;
      checkCanHave(target, property);
      if (keyword === 'must') target.add(property);
      else target.replace(keyword, refine.all(keyword));
    }
    for (const isMark of [isDefaultDenyAll, isDefaultDenyWrite, isHiddenFull, isDefaultRef]) {
      for (const mark of refine.children.filter(isMark)) target.add(mark);
    }
    target.enabled &&= this.features.allow(refine);
  }

  private inherit(statement: Statement, module: Module, drafts: SchemaDraft[]): SchemaDraft[] {
    const when = statement.one('when');
    const inherited = when && { statement: when, module };
    const [status, ifFeatures] = [statusOf(statement), statement.all('if-feature')];
    for (const draft of drafts) {
      draft.enabled &&= this.features.allow(statement);
      draft.ownStatus = Math.max(draft.ownStatus, status);
      if (ifFeatures.length > 0) draft.inheritedIfFeatures = [...draft.inheritedIfFeatures, ...ifFeatures];
      if (inherited) draft.inheritedWhens = [...draft.inheritedWhens, inherited];
    }
    return drafts;
  }
}

/** For `refine` and `deviate`: the target must be a node that could have had the property written in it. */
export function checkCanHave(target: SchemaDraft, property: Statement): void {
  const cardinality = GRAMMAR.get(target.keyword)?.substatements.get(property.keyword);
  const problem = `${target.keyword} ${target.name} cannot have a ${property.keyword}`;
  if (!cardinality) property.fail(problem);
  if (cardinality.needsYang11 && !property.isYang11) tolerate(property, 'accepted', problem);
  if (!cardinality.repeatable && property.parent?.one(property.keyword) !== property) {
    property.fail(`${target.keyword} ${target.name} can have only one ${property.keyword}`);
  }
}
