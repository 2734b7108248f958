import { LimitError } from '../../common/limits.js';
import { xpathBudget } from '../../xpath/budget.js';
import type { Condition, When } from '../condition.js';
import { DependencyFinder } from '../dependencies.js';
import { type DataNode, nonPlainDescendantsOf, isWithin, type RootNode } from '../nodes.js';
import { type Diagnostics, InvalidModules, tolerate } from '../source/diagnostics.js';
import { unitOf } from '../source/module.js';
import { isStandardModule } from '../source/standard.js';
import { YangError } from '../source/statement.js';

/** Looks at each `must` and `when` against the finished schema. */
export function checkConditions(root: RootNode, diagnostics: Diagnostics): void {
  const needs = new Map<When, readonly When[]>();
  const warnOfUnmatchedSteps = ({ unmatchedSteps }: DependencyFinder): void => {
    for (const { statement, name } of unmatchedSteps) {
      // A standard module may look for a node of a feature that the server lacks, which the user cannot change.
      if (isStandardModule(unitOf(statement).module.name)) continue;
      diagnostics.warn(
        statement,
        `this ${statement.keyword} looks for ${name}, which is not in the schema there`,
        'unmatched',
      );
    }
  };
  const needsOf = (when: When, node: DataNode): When[] => {
    const finder = analyse(when, () => new DependencyFinder(node.parent).when(when, node));
    warnOfUnmatchedSteps(finder);
    // A `when` cannot form a cycle through its node's ancestors, which exist already, or through its
    // descendants, which are hidden while it is evaluated.
    const others = finder.namedBy(when).filter((other) => !isWithin(node, other) && !isWithin(other, node));
    return others.flatMap(({ whens }) => (whens.includes(when) ? [] : whens));
  };
  for (const node of nonPlainDescendantsOf(root)) {
    for (const must of node.musts) {
      warnOfUnmatchedSteps(analyse(must, () => new DependencyFinder(node).must(must)));
    }
    for (const when of node.whens) if (!needs.has(when)) needs.set(when, needsOf(when, node));
  }

  // RFC 7950 section 7.21.5: `when` expressions must not depend on each other in a cycle.
  const states = new Map<When, 'open' | 'done'>();
  const visit = (when: When): void => {
    states.set(when, 'open');
    for (const other of needs.get(when) ?? []) {
      if (!states.has(other)) visit(other);
      else if (states.get(other) === 'open') {
        diagnostics.attempt(() =>
          tolerate(
            when.statement,
            'accepted',
            `this when and the one at ${other.statement.location} depend on each other`,
            'tailf',
          ),
        );
      }
    }
    states.set(when, 'done');
  };
  for (const when of needs.keys()) if (!states.has(when)) visit(when);
}

/**
 * Finds dependencies within the XPath limit. Validation later repeats this without a limit, relying on this
 * check.
 */
function analyse({ statement }: Condition, find: () => DependencyFinder): DependencyFinder {
  try {
    return xpathBudget.run(find);
  } catch (error) {
    if (!(error instanceof LimitError)) throw error;
    throw new InvalidModules([new YangError(`this ${statement.keyword} ${error.message}`, statement)]);
  }
}
