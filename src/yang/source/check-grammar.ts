import { didYouMean, quote } from '../../common/wording.js';
import { type Diagnostics, tolerate } from './diagnostics.js';
import { GRAMMAR, type StatementRule } from './grammar.js';
import type { Statement } from './statement.js';

/** RFC 7950 section 7.1: a module's statements come in these sections, and then its body. */
const SECTIONS = [
  ['yang-version', 'namespace', 'prefix', 'belongs-to'],
  ['import', 'include'],
  ['organization', 'contact', 'description', 'reference'],
  ['revision'],
];

/** In lenient loading, a statement that cannot be understood is removed. */
export function checkGrammar(root: Statement, diagnostics: Diagnostics): void {
  const { isYang11 } = root;
  const check = (statement: Statement): void => {
    const rule = GRAMMAR.get(statement.keyword);
    if (!rule) return;
    const keepIf = (subject: Statement, step: () => void): void => {
      const passes = diagnostics.attempt(() => {
        step();
        return true;
      });
      if (!passes && diagnostics.isLenient) subject.remove();
    };
    keepIf(statement, () => checkArgument(statement, rule));
    const seen = new Set<string>();
    for (const child of statement.children) {
      if (!child.isExtension) keepIf(child, () => checkPlace(child, statement, rule, seen, isYang11));
    }
    statement.children.forEach(check);
    // A misspelt keyword has its own error, so it is not also reported as a missing one.
    if (statement.children.every(({ keyword, isExtension }) => isExtension || GRAMMAR.has(keyword))) {
      keepIf(statement, () => checkIsComplete(statement, rule));
    }
  };
  check(root);
  diagnostics.attempt(() => checkSections(root), 'accepted');
}

function checkArgument(statement: Statement, { argument }: StatementRule): void {
  const { keyword } = statement;
  if (!argument) {
    if (statement.hasArgument) statement.fail(`${keyword} takes no argument`);
  } else if (!statement.hasArgument) {
    statement.fail(`${keyword} needs an argument: ${argument.expected}`);
  } else if (!argument.accepts(statement.argument)) {
    const problem = `${keyword} takes ${argument.expected}, not ${quote(statement.argument)}`;
    const tidied = statement.argument
      .trim()
      .replace(/\s*\/\s*/g, '/')
      .replace(/(?<=.)\/$/, '');
    // Nothing depends on the form of a date, and a module must keep the revision that its device announces.
    if (!argument.accepts(tidied) && !keyword.startsWith('revision')) statement.fail(problem);
    tolerate(statement, 'accepted', problem);
    statement.argument = tidied;
  }
}

function checkPlace(
  child: Statement,
  parent: Statement,
  { substatements }: StatementRule,
  seen: Set<string>,
  isYang11: boolean,
): void {
  const { keyword } = child;
  if (!GRAMMAR.has(keyword)) {
    child.fail(`${quote(keyword)} is not a YANG keyword${didYouMean(keyword, substatements.keys())}`);
  }
  const cardinality =
    substatements.get(keyword) ?? child.fail(`${keyword} is not allowed in ${parent.keyword}`);
  if (seen.has(keyword)) {
    const problem = `${parent.keyword} can have only one ${keyword}`;
    if (!cardinality.repeatable) child.fail(problem);
    if (!isYang11 && (keyword === 'base' || keyword === 'default')) tolerate(child, 'accepted', problem);
  }
  seen.add(keyword);
  if (cardinality.needsYang11 && !isYang11 && !child.isExtensionAlias) {
    tolerate(child, 'accepted', `${keyword} in ${parent.keyword} needs yang-version 1.1`);
  }
}

function checkIsComplete(statement: Statement, { substatements }: StatementRule): void {
  if (['input', 'output'].includes(statement.keyword) && statement.children.length === 0) {
    tolerate(statement, 'accepted', `an ${statement.keyword} needs at least one node`, 'ned');
  }
  for (const [keyword, { mandatory }] of substatements) {
    if (mandatory && !statement.one(keyword)) {
      statement.fail(`${statement.keyword} ${quote(statement.argument)} needs a ${keyword} statement`);
    }
  }
}

function checkSections(root: Statement): void {
  const sectionOf = ({ keyword }: Statement): number => {
    const index = SECTIONS.findIndex((keywords) => keywords.includes(keyword));
    return index < 0 ? SECTIONS.length : index;
  };
  let previous: Statement | undefined;
  for (const statement of root.children.filter(({ keyword }) => GRAMMAR.has(keyword))) {
    if (previous && sectionOf(statement) < sectionOf(previous)) {
      statement.fail(`${statement.keyword} must come before ${previous.keyword}`);
    }
    previous = statement;
  }
}
