import { didYouMean, quote } from '../common/wording.js';
import {
  AXES,
  type Axis,
  type Expression,
  type NodeTest,
  type Operator,
  type Signature,
  type Step,
} from './ast.js';
import { type Token, tokenize, XPathError } from './lexer.js';

export interface ParseContext {
  readonly functions: ReadonlyMap<string, Signature>;
  namespaceOf(prefix: string): string | undefined;
}

export class UnknownFunction extends XPathError {}

export class NotANodeSet extends XPathError {}

const PRECEDENCE: readonly (readonly Operator[])[] = [
  ['or'],
  ['and'],
  ['=', '!='],
  ['<', '<=', '>', '>='],
  ['+', '-'],
  ['*', 'div', 'mod'],
];
const NODE_TYPES = ['node', 'text', 'comment', 'processing-instruction'] as const;
const END: Token = { kind: 'end', text: '' };
const MAX_NESTING = 100;

/** Parses XPath 1.0. Prefixes, function names and node-set operands are checked here, not when it runs. */
export function parseXPath(source: string, context: ParseContext): Expression {
  return new Parser(tokenize(source), context).parse();
}

function anyNode(axis: Axis): Step {
  return { axis, test: { kind: 'node' }, predicates: [] };
}

class Parser {
  private position = 0;
  private nesting = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly context: ParseContext,
  ) {}

  parse(): Expression {
    const expression = this.expression();
    if (this.peek() !== END) this.unexpected('an operator');
    return expression;
  }

  private expression(): Expression {
    if (++this.nesting > MAX_NESTING) throw new XPathError(`it is nested more than ${MAX_NESTING} deep`);
    const expression = this.binary(0);
    this.nesting--;
    return expression;
  }

  private binary(level: number): Expression {
    const operators = PRECEDENCE[level];
    if (!operators) return this.unary();
    let left = this.binary(level + 1);
    for (;;) {
      const operator = operators.find((candidate) => this.accept(candidate));
      if (!operator) return left;
      left = { kind: 'binary', operator, left, right: this.binary(level + 1) };
    }
  }

  private unary(): Expression {
    if (this.accept('-')) return { kind: 'negate', operand: this.unary() };
    let left = this.path();
    while (this.accept('|')) {
      left = {
        kind: 'binary',
        operator: '|',
        left: this.nodeSet(left, '|'),
        right: this.nodeSet(this.path(), '|'),
      };
    }
    return left;
  }

  private path(): Expression {
    let primary = this.primary();
    if (primary) {
      const predicates = this.predicates();
      if (predicates.length > 0) {
        primary = { kind: 'filter', primary: this.nodeSet(primary, '['), predicates };
      }
      const steps = this.furtherSteps();
      return steps.length > 0 ? { kind: 'path', start: this.nodeSet(primary, '/'), steps } : primary;
    }
    const { text } = this.peek();
    if (text !== '/' && text !== '//') {
      return { kind: 'path', start: 'context', steps: [this.step(), ...this.furtherSteps()] };
    }
    const next = this.peek(1);
    const isBareRoot = text === '/' && next.kind !== 'name' && !['.', '..', '@'].includes(next.text);
    if (isBareRoot) this.position++;
    return { kind: 'path', start: 'root', steps: isBareRoot ? [] : this.furtherSteps() };
  }

  private furtherSteps(): Step[] {
    const steps: Step[] = [];
    for (;;) {
      if (this.accept('//')) steps.push(anyNode('descendant-or-self'));
      else if (!this.accept('/')) return steps;
      steps.push(this.step());
    }
  }

  private step(): Step {
    if (this.accept('.')) return anyNode('self');
    if (this.accept('..')) return anyNode('parent');
    return { axis: this.axis(), test: this.nodeTest(), predicates: this.predicates() };
  }

  private axis(): Axis {
    if (this.accept('@')) return 'attribute';
    if (this.peek(1).text !== '::') return 'child';
    const axis = AXES.find((name) => name === this.peek().text) ?? this.unexpected('an axis');
    this.position += 2;
    return axis;
  }

  private nodeTest(): NodeTest {
    const { kind, text } = this.peek();
    if (kind !== 'name') this.unexpected('a name');
    this.position++;
    const nodeType = NODE_TYPES.find((name) => name === text);
    if (nodeType && this.accept('(')) {
      if (nodeType === 'processing-instruction' && this.peek().kind === 'literal') this.position++;
      this.expect(')');
      return { kind: nodeType };
    }
    const colon = text.indexOf(':');
    const name = text.slice(colon + 1);
    const namespace = colon < 0 ? undefined : this.namespace(text.slice(0, colon));
    return { kind: 'name', namespace, name: name === '*' ? undefined : name };
  }

  private namespace(prefix: string): string {
    const namespace = this.context.namespaceOf(prefix);
    if (namespace === undefined) throw new XPathError(`prefix ${quote(prefix)} is not declared`);
    return namespace;
  }

  private predicates(): Expression[] {
    const predicates: Expression[] = [];
    while (this.accept('[')) {
      predicates.push(this.expression());
      this.expect(']');
    }
    return predicates;
  }

  private primary(): Expression | undefined {
    const { kind, text } = this.peek();
    if (kind === 'literal' || kind === 'number') {
      this.position++;
      return { kind: 'literal', value: kind === 'number' ? Number(text) : text.slice(1, -1) };
    }
    if (this.accept('$')) throw new XPathError('no variables are defined');
    if (this.accept('(')) {
      const inner = this.expression();
      this.expect(')');
      return inner;
    }
    const isCall = kind === 'name' && this.peek(1).text === '(' && !NODE_TYPES.some((name) => name === text);
    return isCall ? this.call(text) : undefined;
  }

  private call(name: string): Expression {
    const { functions } = this.context;
    const signature = functions.get(name);
    if (!signature) {
      throw new UnknownFunction(`there is no function ${name}()${didYouMean(name, functions.keys())}`);
    }
    this.position += 2;
    const args: Expression[] = [];
    while (!this.accept(')')) {
      if (args.length > 0 && !this.accept(',')) this.unexpected('"," or ")"');
      args.push(this.expression());
    }
    const [least, most] = signature.arity;
    if (args.length < least || args.length > most) {
      throw new XPathError(`${name}() takes ${args.length < least ? 'more' : 'fewer'} arguments`);
    }
    if (signature.takesNodeSet && args[0]) this.nodeSet(args[0], `${name}()`);
    return { kind: 'call', name, args };
  }

  private nodeSet(operand: Expression, user: string): Expression {
    if (!givesNodeSet(operand, this.context.functions)) {
      throw new NotANodeSet(`${quote(user)} needs a node-set`);
    }
    return operand;
  }

  private peek(ahead = 0): Token {
    return this.tokens[this.position + ahead] ?? END;
  }

  private accept(symbol: string): boolean {
    const { kind, text } = this.peek();
    const found = text === symbol && kind !== 'name';
    if (found) this.position++;
    return found;
  }

  private expect(symbol: string): void {
    if (!this.accept(symbol)) this.unexpected(quote(symbol));
  }

  private unexpected(expected: string): never {
    const found = this.peek() === END ? 'the end' : quote(this.peek().text);
    throw new XPathError(`expected ${expected}, found ${found}`);
  }
}

export function givesNodeSet(expression: Expression, functions: ReadonlyMap<string, Signature>): boolean {
  if (expression.kind === 'call') return functions.get(expression.name)?.givesNodeSet === true;
  return expression.kind === 'binary'
    ? expression.operator === '|'
    : ['path', 'filter'].includes(expression.kind);
}
