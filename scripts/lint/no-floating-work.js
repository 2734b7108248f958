/** A `Work` that is called without `yield*` silently does nothing. */
export const noFloatingWork = {
  create: (context) => ({
    ExpressionStatement(node) {
      const type = context.sourceCode.parserServices.getTypeAtLocation(node.expression);
      if (
        node.expression.type !== 'AssignmentExpression' &&
        type.getNonNullableType().getSymbol()?.name === 'Generator'
      ) {
        context.report({ node, message: 'This work is never run.' });
      }
    },
  }),
};
