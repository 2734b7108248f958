import fc from 'fast-check';
import { AXES } from '../../src/xpath/ast.js';
import { YANG_FUNCTIONS } from '../../src/yang/condition.js';
import { oneOf, several, text } from './fuzz.js';

/** XPath over these names, with every axis, operator and function. */
export const xpathOver = (names) =>
  fc.letrec((tie) => {
    const [nodes, value] = [tie('nodes'), tie('value')];
    const depth = { maxDepth: 4, depthIdentifier: 'xpath' };
    const name = oneOf([...names, '*', '*', 'node()', 'text()']);
    const literal = oneOf([
      ...`0 1 2 -1 .5 99999999999999999999999 '' 'a' "cat" 'at:animal' '🙂' '(a+)+b' '[' '.{0,99999}'`.split(
        ' ',
      ),
      '(0 div 0)',
      '(1 div 0)',
    ]);
    const calls = [...YANG_FUNCTIONS].map(([called, { arity, takesNodeSet }]) =>
      fc
        .tuple(
          takesNodeSet ? nodes : value,
          value,
          value,
          fc.integer({ min: arity[0], max: Math.min(arity[1], 3) }),
        )
        .map((args) => `${called}(${args.slice(0, args[3]).join(', ')})`),
    );
    const step = fc.oneof(name, oneOf('. ..'), text`${oneOf([...AXES])}::${name}`);
    return {
      nodes: fc.oneof(
        depth,
        text`${oneOf(['', '/', '//', '../', 'current()/'])}${step}`,
        text`${nodes}${oneOf('/ //')}${step}`,
        text`${nodes}/${name}${several(text`[${value}]`, 2)}`,
        text`//${name}[${name} = ${value}]`,
        text`(${nodes} | ${nodes})${several(text`[${value}]`, 1)}`,
        text`deref(${nodes})`,
      ),
      value: fc.oneof(
        depth,
        literal,
        nodes,
        fc.oneof(...calls),
        text`(${value}) ${oneOf('or and = != < <= > >= + - * div mod')} ${value}`,
        text`-${value}`,
      ),
    };
  });
