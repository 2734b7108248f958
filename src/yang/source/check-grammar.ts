import { didYouMean, quote } from '../../common/wording.js';
import type { Diagnostics } from './diagnostics.js';
import { GRAMMAR, type StatementRule } from './grammar.js';
import type { Statement } from './statement.js';

/** RFC 7950 section 7.1: a module's statements come in these sections, and then its body. */
const SECTIONS = [
  ['yang-version', 'namespace', 'prefix', 'belongs-to'],
  ['import', 'include'],
  ['organization', 'contact', 'description', 'reference'],
  ['revision'],
];

export function checkGrammar(root: Statement, diagnostics: Diagnostics): void {
  const { isYang11 } = root;
  root.walk((statement) => {
    const rule = GRAMMAR.get(statement.keyword);
    if (!rule) return;
    diagnostics.attempt(() => checkArgument(statement, rule));
    diagnostics.attempt(() => checkSubstatements(statement, rule, isYang11));
  });
  diagnostics.attempt(() => checkSections(root));
}

function checkArgument(statement: Statement, { argument }: StatementRule): void {
  const { keyword } = statement;
  if (!argument) {
    if (statement.hasArgument) statement.fail(`${keyword} takes no argument`);
  } else if (!statement.hasArgument) {
    statement.fail(`${keyword} needs an argument: ${argument.expected}`);
  } else if (!argument.accepts(statement.argument)) {
    statement.fail(`${keyword} takes ${argument.expected}, not ${quote(statement.argument)}`);
  }
}

function checkSubstatements(statement: Statement, { substatements }: StatementRule, isYang11: boolean): void {
  const seen = new Set<string>();
  for (const child of statement.children) {
    if (child.isExtension) continue;
    const { keyword } = child;
    if (!GRAMMAR.has(keyword)) {
      child.fail(`${quote(keyword)} is not a YANG keyword${didYouMean(keyword, substatements.keys())}`);
    }
    const cardinality =
      substatements.get(keyword) ?? child.fail(`${keyword} is not allowed in ${statement.keyword}`);
    if (cardinality.needsYang11 && !isYang11 && !child.isExtensionAlias) {
      child.fail(`${keyword} in ${statement.keyword} needs yang-version 1.1`);
    }
    const repeatable = cardinality.repeatable && (isYang11 || (keyword !== 'base' && keyword !== 'default'));
    if (seen.has(keyword) && !repeatable) child.fail(`${statement.keyword} can have only one ${keyword}`);
    seen.add(keyword);
  }
  if (['input', 'output'].includes(statement.keyword) && statement.children.length === 0) {
    statement.fail(`an ${statement.keyword} needs at least one node`);
  }
  for (const [keyword, { mandatory }] of substatements) {
    if (mandatory && !seen.has(keyword)) {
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
