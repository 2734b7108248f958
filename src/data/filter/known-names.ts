import { didYouMean, quote } from '../../common/wording.js';
import type { Expression, Step } from '../../xpath/ast.js';
import { XPathError } from '../../xpath/lexer.js';
import { childrenOf, distinctDescendantsOf, type RootNode, type SchemaNode } from '../../yang/nodes.js';

type Nodes = readonly SchemaNode[];

/** Throws if an expression names a node that the schema does not have there, which is probably a typo. */
export function checkNodeNames(expression: Expression, root: RootNode): void {
  let all: Nodes | undefined;
  const anywhere = (): Nodes => (all ??= [root, ...distinctDescendantsOf(root)]);
  const follow = (from: Nodes, { axis, test, predicates }: Step): Nodes => {
    const reached = axis === 'child' ? from.flatMap(childrenOf) : anywhere();
    const name = test.kind === 'name' ? test.name : undefined;
    const nameOf = (node: SchemaNode): string => (node.kind === 'root' ? '' : node.name);
    // Any name can occur inside an anydata, which then stands for its content.
    const open = (axis === 'child' || axis === 'attribute' ? from : anywhere()).filter(
      ({ kind }) => kind === 'anydata',
    );
    const found = [
      ...new Set([...reached.filter((node) => name === undefined || nameOf(node) === name), ...open]),
    ];
    if (name !== undefined && found.length === 0) {
      throw new XPathError(
        `the modules have no ${quote(name)} there${didYouMean(name, reached.map(nameOf))}`,
      );
    }
    for (const predicate of predicates) visit(predicate, found);
    return found;
  };
  const visit = (part: Expression, context: Nodes): Nodes => {
    switch (part.kind) {
      case 'literal':
        return [];
      case 'negate':
        return visit(part.operand, context);
      case 'binary':
        return [...visit(part.left, context), ...visit(part.right, context)];
      case 'call':
        for (const argument of part.args) visit(argument, context);
        return anywhere();
      case 'filter': {
        const found = visit(part.primary, context);
        for (const predicate of part.predicates) visit(predicate, found);
        return found;
      }
      case 'path': {
        const { start, steps } = part;
        return steps.reduce(
          follow,
          start === 'root' ? [root] : start === 'context' ? context : visit(start, context),
        );
      }
    }
  };
  visit(expression, [root]);
}
