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

/** About a millisecond. */
const STEPS_WITHOUT_PAUSE = 5000;

/** Runs a part of an evaluation that cannot pause. Undefined if it is too long for that. */
export function ifShort<T>(part: () => T): T | undefined {
  return xpathBudget.attempt(STEPS_WITHOUT_PAUSE, part);
}
