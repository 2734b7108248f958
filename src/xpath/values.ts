import type { Arithmetic, Comparison } from './ast.js';
import { chargeForText, xpathBudget } from './budget.js';

export type Atom = string | number | boolean;
export type Value<N> = Atom | readonly N[];

export function isNodeSet<N>(value: Value<N>): value is readonly N[] {
  return typeof value === 'object';
}

export function nodesIn<N>(value: Value<N>): readonly N[] {
  return isNodeSet(value) ? value : [];
}

export function toBoolean<N>(value: Value<N>): boolean {
  return isNodeSet(value) ? value.length > 0 : Boolean(value);
}

export function atomToNumber(atom: Atom): number {
  if (typeof atom !== 'string') return Number(atom);
  return /^[ \t\r\n]*-?(?:\d+(?:\.\d*)?|\.\d+)[ \t\r\n]*$/.test(chargeForText(atom)) ? Number(atom) : NaN;
}

/** XPath 1.0 section 4.2 writes no number with an exponent. */
export function atomToString(atom: Atom): string {
  const text = String(atom);
  const match = typeof atom === 'number' ? /^(-?)(\d)\.?(\d*)e([+-]\d+)$/.exec(text) : null;
  if (!match) return text;
  const [, sign = '', first = '', rest = ''] = match;
  const exponent = Number(match[4]);
  if (exponent > 0) return sign + first + rest.padEnd(exponent, '0');
  return `${sign}0.${'0'.repeat(-exponent - 1)}${first}${rest}`;
}

/** XPath 1.0 section 3.4, for operands that are not node-sets. */
export function compareAtoms(operator: Comparison, left: Atom, right: Atom): boolean {
  xpathBudget.spend(1);
  switch (operator) {
    case '=':
      return areEqual(left, right);
    case '!=':
      return !areEqual(left, right);
    case '<':
      return atomToNumber(left) < atomToNumber(right);
    case '<=':
      return atomToNumber(left) <= atomToNumber(right);
    case '>':
      return atomToNumber(left) > atomToNumber(right);
    case '>=':
      return atomToNumber(left) >= atomToNumber(right);
  }
}

function areEqual(left: Atom, right: Atom): boolean {
  if (typeof left === typeof right) return left === right;
  if (typeof left === 'boolean' || typeof right === 'boolean') return Boolean(left) === Boolean(right);
  return atomToNumber(left) === atomToNumber(right);
}

export function calculate(operator: Arithmetic, left: number, right: number): number {
  switch (operator) {
    case '+':
      return left + right;
    case '-':
      return left - right;
    case '*':
      return left * right;
    case 'div':
      return left / right;
    case 'mod':
      return left % right;
  }
}
