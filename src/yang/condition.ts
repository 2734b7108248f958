import { getOrCreate } from '../common/collections.js';
import { quote } from '../common/wording.js';
import type { Expression, Signature } from '../xpath/ast.js';
import { CORE_FUNCTIONS } from '../xpath/functions.js';
import { XPathError } from '../xpath/lexer.js';
import { NotANodeSet, parseXPath, UnknownFunction } from '../xpath/parser.js';
import { tolerate } from './source/diagnostics.js';
import { type Module, type Unit, unitOf } from './source/module.js';
import type { Statement } from './source/statement.js';

/** The functions of XPath 1.0's core library and of RFC 7950 section 10. */
export const YANG_FUNCTIONS: ReadonlyMap<string, Signature> = new Map<string, Signature>([
  ...CORE_FUNCTIONS,
  ['current', { arity: [0, 0], givesNodeSet: true }],
  ['re-match', { arity: [2, 2] }],
  ['deref', { arity: [1, 1], takesNodeSet: true, givesNodeSet: true }],
  ['derived-from', { arity: [2, 2], takesNodeSet: true }],
  ['derived-from-or-self', { arity: [2, 2], takesNodeSet: true }],
  ['enum-value', { arity: [1, 1], takesNodeSet: true }],
  ['bit-is-set', { arity: [2, 2], takesNodeSet: true }],
]);

/** A `must`, `when` or `path` where it applies (RFC 7950 section 6.4.1). */
export interface Condition {
  readonly statement: Statement;
  readonly expression: Expression;
  /** Where it is written, which gives the prefixes their meaning. */
  readonly unit: Unit;
  /** Where it is used, which gives the namespace of names without a prefix. */
  readonly module: Module;
}

export interface When extends Condition {
  /** True on a data node; false on a `uses`, `augment`, `choice` or `case`, whose context is the parent. */
  readonly isOwn: boolean;
}

const expressions = new WeakMap<Statement, Expression>();

/**
 * Parses the statement's XPath, once. Where a `must` or `when` that cannot be parsed is tolerated, it is always
 * true. NSO has extra XPath functions, so an unknown one is tolerated in a module written for NSO.
 */
export function expressionOf(statement: Statement): Expression {
  return getOrCreate(expressions, statement, () => {
    const { keyword, argument } = statement;
    const { prefixes } = unitOf(statement);
    const namespaceOf = (prefix: string): string | undefined => prefixes.get(prefix)?.namespace;
    const text = withoutAbbreviatedPredicates(argument);
    try {
      const expression = parseXPath(text, { functions: YANG_FUNCTIONS, namespaceOf });
      if (text !== argument) {
        const problem = `${keyword} ${quote(argument)} is not valid XPath: "." and ".." cannot have a predicate`;
        tolerate(statement, 'accepted', problem, 'ned');
      }
      return expression;
    } catch (error) {
      if (!(error instanceof XPathError)) throw error;
      const problem = `${keyword} ${quote(argument)} is not valid XPath: ${error.message}`;
      if (keyword !== 'must' && keyword !== 'when') statement.fail(problem);
      if (error instanceof UnknownFunction) {
        tolerate(statement, 'condition', `this ${keyword} cannot be enforced: ${error.message}`, 'tailf');
      } else tolerate(statement, 'condition', problem, error instanceof NotANodeSet ? 'ned' : 'lenient');
      return { kind: 'literal', value: 1 };
    }
  });
}

/** Spells out `..[a]` and `.[a]`, which XPath 1.0 does not allow. */
function withoutAbbreviatedPredicates(text: string): string {
  return text.replace(/'[^']*'|"[^"]*"|(?<![\w.-])(\.\.?)(?=\s*\[)/g, (match, dots?: string) =>
    dots === undefined ? match : `${dots === '.' ? 'self' : 'parent'}::node()`,
  );
}

export function compileCondition(statement: Statement, module: Module): Condition {
  return { statement, expression: expressionOf(statement), unit: unitOf(statement), module };
}

/** The expression on one line, for a message. */
export function conditionText({ statement }: Condition): string {
  return `"${statement.argument.trim().replace(/\s+/g, ' ')}"`;
}
