import { Budget } from '../common/budget.js';

/** A step is a node that is visited, a part of an expression that is evaluated, or a few characters. */
export const xpathBudget = new Budget('xpath-steps', 'takes more than %s steps');

/** Charges the XPath budget for reading a text, and returns the text. */
export function chargeForText(text: string): string {
  xpathBudget.spend(1 + (text.length >>> 3));
  return text;
}

/** Charges the XPath budget for visiting nodes, and returns the nodes. */
export function chargeForNodes<N>(nodes: readonly N[]): readonly N[] {
  xpathBudget.spend(1 + nodes.length);
  return nodes;
}
