import { getOrCreate } from '../../common/collections.js';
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
import { findDraft, SchemaDraft } from './draft.js';
import { isDefaultDenyAll } from './secret-marks.js';

const DATA_KEYWORDS = ['container', 'list', 'leaf', 'leaf-list', 'anydata', 'anyxml', 'choice'];
const NODE_KEYWORDS = new Set([...DATA_KEYWORDS, 'case', 'rpc', 'action', 'notification', 'input', 'output']);

/** Builds drafts from statements, expanding `uses` and `augment` (RFC 7950 sections 7.13 and 7.17). */
export class Expander {
  readonly usedGroupings = new Set<Statement>();
  private readonly underWay = new Set<Statement>();
  private readonly sizes = new Map<Statement, number>();
  private nodeCount = 0;

  constructor(
    private readonly features: Features,
    private readonly diagnostics: Diagnostics,
  ) {}

  /** The nodes that the substatements of `parent` define, in the namespace of `module`. */
  expand(parent: Statement, module: Module): SchemaDraft[] {
    return parent.children.flatMap((statement) => {
      if (statement.keyword === 'uses') {
        return this.diagnostics.attempt(() => this.uses(statement, module), 'node') ?? [];
      }
      return NODE_KEYWORDS.has(statement.keyword) ? [this.node(statement, module)] : [];
    });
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

  private node(statement: Statement, module: Module): SchemaDraft {
    const { keyword } = statement;
    const draft = new SchemaDraft(
      keyword,
      statement.hasArgument ? statement.argument : keyword,
      module,
      statement,
    );
    this.nodeCount++;
    draft.enabled = this.features.allow(statement);
    for (const child of this.expand(statement, module)) draft.adopt(child);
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
    if (++this.nodeCount + this.sizeOf(grouping) > limits['schema-nodes']) {
      const problem = pastLimit('schema-nodes', 'its groupings expand to more than %s nodes');
      throw new InvalidModules([new YangError(problem, statement.root)]);
    }
    this.usedGroupings.add(grouping);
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

  /**
   * The number of nodes that a grouping expands to. Nested `uses` can grow exponentially, so this is checked
   * first.
   */
  private sizeOf(grouping: Statement): number {
    const sizeBelow = (parent: Statement): number =>
      parent.children.reduce((size, child) => {
        const isUses = child.keyword === 'uses';
        if (!isUses && child.keyword !== 'augment' && !NODE_KEYWORDS.has(child.keyword)) return size;
        const used = isUses
          ? this.diagnostics.attempt(() => findDefinition('grouping', child), 'node')
          : undefined;
        return size + 1 + sizeBelow(child) + (used ? this.sizeOf(used) : 0);
      }, 0);
    return getOrCreate(this.sizes, grouping, () => {
      // A grouping that uses itself is refused when it is expanded.
      this.sizes.set(grouping, 0);
      return sizeBelow(grouping);
    });
  }

  /** RFC 7950 section 7.13.2. */
  private refine(refine: Statement, target: SchemaDraft): void {
    for (const property of refine.children.filter(({ isExtension }) => !isExtension)) {
      const { keyword } = property;
      checkCanHave(target, property);
      if (keyword === 'must') target.add(property);
      else target.replace(keyword, refine.all(keyword));
    }
    for (const mark of refine.children.filter(isDefaultDenyAll)) target.add(mark);
    for (const mark of refine.children.filter((each) => isHiddenFull(each) || isDefaultRef(each))) {
      target.add(mark);
    }
    target.enabled &&= this.features.allow(refine);
  }

  private inherit(statement: Statement, module: Module, drafts: SchemaDraft[]): SchemaDraft[] {
    const when = statement.one('when');
    const inherited = when && { statement: when, module };
    for (const draft of drafts) {
      draft.enabled &&= this.features.allow(statement);
      draft.ownStatus = Math.max(draft.ownStatus, statusOf(statement));
      draft.inheritedIfFeatures = [...draft.inheritedIfFeatures, ...statement.all('if-feature')];
      if (inherited) draft.inheritedWhens.push(inherited);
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
