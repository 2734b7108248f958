import { quote } from '../../common/wording.js';
import type { Diagnostics } from './diagnostics.js';
import { GRAMMAR } from './grammar.js';
import type { Module } from './module.js';
import type { Statement } from './statement.js';
import { tailfPrefixOf } from './tailf.js';

const HEADER = [
  'yang-version',
  'namespace',
  'prefix',
  'import',
  'organization',
  'contact',
  'description',
  'reference',
  'revision',
];
/** What an annotation may add besides extensions. */
const CONSTRAINTS = ['must', 'when', 'unique', 'mandatory', 'min-elements', 'max-elements'];
const SELECTOR = /^\s*([\w.:-]+)\s*(?:\[\s*[\w-]+\s*=\s*(["'])(.*)\2\s*\])?\s*$/s;

/** The substatements that are the given extension of `tailf-common`. */
export function tailfChildren(parent: Statement, name: string): readonly Statement[] {
  const prefix = tailfPrefixOf(parent.root);
  return prefix === undefined ? [] : parent.all(`${prefix}:${name}`);
}

/** A module that only annotates others is input to Tail-f's compiler, and no device announces it. */
export function isAnnotationModule(root: Statement): boolean {
  return (
    ['annotate', 'annotate-module'].some((name) => tailfChildren(root, name).length > 0) &&
    root.children.every(({ keyword, isExtension }) => isExtension || HEADER.includes(keyword))
  );
}

/** The statements that an annotation adds to its target. */
export function additionsOf(annotation: Statement): Statement[] {
  return annotation.children.filter(({ keyword, isExtension }) =>
    isExtension ? !/:annotate(?:-statement)?$/.test(keyword) : CONSTRAINTS.includes(keyword),
  );
}

/** Applies each `tailf:annotate-module`, which names statements as they are written and not schema nodes. */
export function annotateStatements(modules: readonly Module[], diagnostics: Diagnostics): void {
  const annotate = (annotation: Statement, target: Statement): void => {
    for (const inner of tailfChildren(annotation, 'annotate-statement')) {
      const [, keyword = '', , argument] = SELECTOR.exec(inner.argument) ?? [];
      const found = target
        .all(keyword)
        .find((child) => argument === undefined || child.argument === argument);
      if (found) annotate(inner, found);
      else diagnostics.warn(inner, `annotate-statement ${quote(inner.argument)} has no target`, 'statement');
    }
    const allowed = GRAMMAR.get(target.keyword)?.substatements;
    target.children = [
      ...target.children,
      ...additionsOf(annotation).filter((each) => each.isExtension || allowed?.has(each.keyword)),
    ];
  };
  const units = modules.flatMap((module) => module.units);
  for (const { root, module } of units) {
    for (const annotation of module.implemented ? tailfChildren(root, 'annotate-module') : []) {
      for (const unit of units) if (unit.name === annotation.argument) annotate(annotation, unit.root);
    }
  }
}
