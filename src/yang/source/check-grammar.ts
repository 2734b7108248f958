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
  const keepIf = <T>(step: (subject: Statement, detail: T) => void, subject: Statement, detail: T): void => {
    try {
      step(subject, detail);
    } catch (error) {
      diagnostics.reportThrown(error);
      if (diagnostics.isLenient) subject.remove();
    }
  };
  const check = (statement: Statement): void => {
    const rule = GRAMMAR.get(statement.keyword);
    if (!rule) return;
    keepIf(checkArgument, statement, rule);
    if (statement.children.length > 0) {
      const place = { parent: statement, rule, seen: [] };
      statement.children.forEach((child) => keepIf(checkPlace, child, place));
      statement.children.forEach(check);
    }
    keepIf(checkIsComplete, statement, rule);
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

interface Place {
  readonly parent: Statement;
  readonly rule: StatementRule;
  /** The keywords of the earlier substatements, each once. */
  readonly seen: string[];
}

function checkPlace(child: Statement, { parent, rule: { substatements }, seen }: Place): void {
  const { keyword } = child;
  const cardinality = substatements.get(keyword);
  if (!cardinality) {
    if (child.isExtension) return;
    if (GRAMMAR.has(keyword)) child.fail(`${keyword} is not allowed in ${parent.keyword}`);
    child.fail(`${quote(keyword)} is not a YANG keyword${didYouMean(keyword, substatements.keys())}`);
  }
  if (!seen.includes(keyword)) seen.push(keyword);
  else if (!cardinality.repeatable || ((keyword === 'base' || keyword === 'default') && !parent.isYang11)) {
    const problem = `${parent.keyword} can have only one ${keyword}`;
    if (!cardinality.repeatable) child.fail(problem);
    tolerate(child, 'accepted', problem);
  }
  if (cardinality.needsYang11 && !parent.isYang11 && !child.isExtensionAlias) {
    tolerate(child, 'accepted', `${keyword} in ${parent.keyword} needs yang-version 1.1`);
  }
}

function checkIsComplete(statement: Statement, { needs }: StatementRule): void {
  const { keyword, children } = statement;
  if ((keyword === 'input' || keyword === 'output') && children.length === 0) {
    tolerate(statement, 'accepted', `an ${keyword} needs at least one node`, 'ned');
  }
  const missing = needs.length > 0 ? needs.find((needed) => !statement.one(needed)) : undefined;
  // A misspelt keyword has its own error, so it is not also reported as a missing one.
  if (missing && children.every((child) => child.isExtension || GRAMMAR.has(child.keyword))) {
    statement.fail(`${keyword} ${quote(statement.argument)} needs a ${missing} statement`);
  }
}

function checkSections(root: Statement): void {
  const sectionOf = ({ keyword }: Statement): number => {
    const index = SECTIONS.findIndex((keywords) => keywords.includes(keyword));
    return index < 0 ? SECTIONS.length : index;
  };
  let previous: Statement | undefined;
  for (const statement of root.children) {
    if (!GRAMMAR.has(statement.keyword) || statement.keyword === previous?.keyword) continue;
    if (previous && sectionOf(statement) < sectionOf(previous)) {
      statement.fail(`${statement.keyword} must come before ${previous.keyword}`);
    }
    previous = statement;
  }
}
