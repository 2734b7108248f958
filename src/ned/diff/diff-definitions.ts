import { NodeBuilder } from '../../yang/compile/build-nodes.js';
import { Expander } from '../../yang/compile/expand.js';
import { Summaries } from '../../yang/compile/summaries.js';
import { TypeCompiler } from '../../yang/compile/types.js';
import { type InnerNode, isInner, RootNode } from '../../yang/nodes.js';
import { representativeOf } from '../../yang/plain-content.js';
import type { Schema } from '../../yang/schema.js';
import { DEFINITIONS } from '../../yang/source/definitions.js';
import { Diagnostics } from '../../yang/source/diagnostics.js';
import { type Module, unitOf } from '../../yang/source/module.js';
import type { Statement } from '../../yang/source/statement.js';
import { statusOf } from '../../yang/source/status.js';
import { membersOf } from '../node-descriptions.js';
import {
  breaking,
  changesOf,
  compareValue,
  compatible,
  type Difference,
  missingFrom,
  type ModelChange,
  undecided,
} from './change.js';
import { diffNodes, type NodeScope } from './diff-nodes.js';
import { diffTypes } from './diff-types.js';
import {
  compareDocumentation,
  compareIfFeatures,
  compareStatus,
  isSameStatement,
  qualifiedArgument,
  unlessInvalid,
  withModuleNames,
} from './statements.js';

/** Compiles the typedefs and groupings of a schema by themselves, as a module that imports them would get them. */
export class Definitions {
  /** The groupings that nodes of the schema come from. */
  readonly usedGroupings = new Set<Statement>();
  readonly types: TypeCompiler;
  /** Loading the schema has reported all that there is to say. */
  private readonly diagnostics = new Diagnostics(true, true);

  constructor(private readonly schema: Schema) {
    this.types = new TypeCompiler(schema, this.diagnostics);
    this.noteGroupingsBelow(schema.root);
  }

  treeOf(grouping: Statement): RootNode {
    const { diagnostics } = this;
    const root = new RootNode();
    const summaries = new Summaries(this.types, diagnostics);
    const builder = new NodeBuilder(this.types, summaries, diagnostics);
    const expander = new Expander(this.schema.features, summaries, diagnostics, 'now');
    const drafts = expander.expandTop(grouping, unitOf(grouping).module);
    builder.fill(root, drafts, 'unknown');
    for (const { node, defaults } of builder.leaves) node.defaults = defaults.map(defaultText);
    return root;
  }

  private noteGroupingsBelow(parent: InnerNode, seen = new Set<InnerNode>()): void {
    const same = representativeOf(parent);
    if (seen.has(same)) return;
    seen.add(same);
    for (const node of membersOf(parent).values()) {
      for (let outer = node.statement.parent; outer; outer = outer.parent) {
        if (outer.keyword === 'grouping') this.usedGroupings.add(outer);
      }
      if (isInner(node)) this.noteGroupingsBelow(node, seen);
    }
  }
}

const defaultText = (statement: Statement): string => withModuleNames(statement.argument, statement);

export interface Versions<T> {
  readonly was: T;
  readonly is: T;
}

/** Compares what other modules can import from a module: typedefs, groupings, features, identities, extensions. */
export function diffDefinitions(
  module: Versions<Module>,
  definitions: Versions<Definitions>,
  scope: NodeScope,
): ModelChange[] {
  const { name: moduleName } = module.is;
  return DEFINITIONS.flatMap((keyword) => {
    const byName = (version: Module): Map<string, Statement> =>
      new Map(version.statements(keyword).map((each) => [each.argument, each]));
    const [old, next] = [byName(module.was), byName(module.is)];
    return [...new Set([...old.keys(), ...next.keys()])].flatMap((name) => {
      const [was, is, subject] = [old.get(name), next.get(name), `${keyword} ${moduleName}:${name}`];
      if (!was || !is) {
        return changesOf(moduleName, subject, [is ? compatible('it is added') : breaking('it is removed')]);
      }
      // The changes of a grouping that is in use are reported on the nodes that come from it.
      const isInUse = definitions.was.usedGroupings.has(was) && definitions.is.usedGroupings.has(is);
      return [
        ...changesOf(moduleName, subject, diffDefinition({ was, is }, definitions)),
        ...(keyword === 'grouping' && !isInUse
          ? diffNodes(definitions.was.treeOf(was), definitions.is.treeOf(is), scope, subject)
          : []),
      ];
    });
  });
}

function diffDefinition({ was, is }: Versions<Statement>, definitions: Versions<Definitions>): Difference[] {
  const [oldBases, newBases] = [
    was.all('base').map(qualifiedArgument),
    is.all('base').map(qualifiedArgument),
  ];
  return [
    ...(is.keyword === 'typedef' ? diffTypedef({ was, is }, definitions) : []),
    ...missingFrom(newBases, oldBases).map((base) => breaking(`base ${base} is removed`)),
    ...missingFrom(oldBases, newBases).map((base) => compatible(`base ${base} is added`)),
    ...compareValue('argument', was.value('argument'), is.value('argument')),
    ...compareIfFeatures(was.all('if-feature'), is.all('if-feature')),
    ...compareStatus(statusOf(was), statusOf(is)),
    ...compareDocumentation(was.children, is.children),
  ];
}

function diffTypedef(typedef: Versions<Statement>, definitions: Versions<Definitions>): Difference[] {
  const was = unlessInvalid(() => definitions.was.types.compile(typedef.was));
  const is = unlessInvalid(() => definitions.is.types.compile(typedef.is));
  if (!was || !is) {
    return isSameStatement(typedef.was, typedef.is) ? [] : [undecided('it changes, and does not compile')];
  }
  const [oldDefault, newDefault] = [was, is].map((each) => each.default && `"${defaultText(each.default)}"`);
  return [
    ...diffTypes(was.type, is.type),
    ...compareValue('default', oldDefault, newDefault, oldDefault === undefined),
  ];
}
