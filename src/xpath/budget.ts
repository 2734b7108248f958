import { Budget } from '../common/budget.js';

/** A step is a node that is visited, a part of an expression that is evaluated, or a few characters. */
export const xpathBudget = new Budget('xpath-steps', 'takes more than %s steps');

/** Gives the text back, once it is paid for. */
export function paidText(text: string): string {
  xpathBudget.spend(1 + (text.length >>> 3));
  return text;
}

/** Gives the nodes back, once they are paid for. */
export function paidNodes<N>(nodes: readonly N[]): readonly N[] {
  xpathBudget.spend(1 + nodes.length);
  return nodes;
}
