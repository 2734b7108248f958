import { quote } from '../../common/wording.js';
import { additionsOf, tailfChildren } from '../source/annotations.js';
import type { Diagnostics } from '../source/diagnostics.js';
import { GRAMMAR } from '../source/grammar.js';
import { moduleOf, unitOf } from '../source/module.js';
import { splitPrefix, type Statement } from '../source/statement.js';
import type { SchemaDraft } from './draft.js';

/** Applies each `tailf:annotate` in `parent`. Its argument is a path from `among`, or `*` for all of them. */
export function annotateDrafts(
  parent: Statement,
  among: readonly SchemaDraft[],
  diagnostics: Diagnostics,
): void {
  for (const annotation of tailfChildren(parent, 'annotate')) {
    const targets = diagnostics.attempt(() => targetsOf(annotation, among)) ?? [];
    if (targets.length === 0) {
      diagnostics.warn(annotation, `annotate ${quote(annotation.argument)} has no target`, 'statement');
    }
    for (const target of targets) {
      for (const addition of additionsOf(annotation)) {
        const cardinality = GRAMMAR.get(target.keyword)?.substatements.get(addition.keyword);
        if (addition.isExtension || cardinality?.repeatable) target.add(addition);
        else if (cardinality) target.replace(addition.keyword, [addition]);
      }
      annotateDrafts(annotation, target.children, diagnostics);
    }
  }
}

function targetsOf(annotation: Statement, among: readonly SchemaDraft[]): readonly SchemaDraft[] {
  let found: readonly SchemaDraft[] | undefined;
  for (const step of annotation.argument.trim().split('/').filter(Boolean)) {
    const [prefix, name] = splitPrefix(step);
    const module = moduleOf(prefix, annotation);
    // An annotation module has no nodes, so a name without a prefix cannot mean one of its own.
    const isInAnyModule = prefix === '' && unitOf(annotation).module.isAnnotation;
    found = (found?.flatMap(({ children }) => children) ?? among).filter(
      (draft) =>
        name === '*' || (draft.name === name && (isInAnyModule || draft.module.name === module.name)),
    );
  }
  return found ?? [];
}
