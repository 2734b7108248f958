import test from 'ava';
import fc from 'fast-check';
import { XmlDocument } from 'libxml2-wasm';
import { atOnce } from '../../src/common/work.js';
import { openTree } from '../../src/data/tree/accessible-tree.js';
import { YangEnvironment } from '../../src/data/xpath/yang-environment.js';
import { AXES } from '../../src/xpath/ast.js';
import { xpathBudget } from '../../src/xpath/budget.js';
import { evaluate } from '../../src/xpath/evaluator.js';
import { parseXPath } from '../../src/xpath/parser.js';
import { evaluateWithPauses } from '../../src/xpath/pausing-evaluator.js';
import { YANG_FUNCTIONS } from '../../src/yang/condition.js';
import { formatPath } from '../../src/yang/instance-path.js';
import { runs } from '../support/random-edits.js';
import { plain, schemaOf, treeOf, xmlOf } from '../support/schemas.js';

const schema = schemaOf(`container r {
  list a { key k; leaf k { type string; } leaf v { type string; }
           list b { key k; ordered-by user; leaf k { type string; } leaf v { type string; } } }
  leaf-list v { type string; }
  leaf div { type string; }
}`);
const entries = Array.from({ length: 10 }, (_, i) => `<a><k>${i}</k><v>${i % 3}</v></a>`).join('');
const tree = treeOf(
  schema,
  `<r>${entries}<a><k>x</k><b><k>2</k><v> x  y </v></b><b><k>1</k><v>1.5</v></b></a><v>1</v><v>x</v><div>4</div></r>`,
);
const root = openTree(schema, tree);
const document = XmlDocument.fromString(plain(xmlOf(schema, tree)));

const parse = (text) => parseXPath(text, { functions: YANG_FUNCTIONS, namespaceOf: () => undefined });
const ours = (text) =>
  evaluate(parse(text), root, new YangEnvironment(root, { prefixes: new Map() }, undefined));

const { nodes, atom } = fc.letrec((tie) => {
  const text = (strings, ...parts) =>
    fc.tuple(...parts).map((values) => String.raw({ raw: strings }, ...values));
  const name = fc.constantFrom('a', 'b', 'k', 'v', 'div', '*', 'node()', 'text()');
  const predicate = fc.oneof(
    { depthSize: 'medium' },
    fc.constantFrom(
      '',
      '',
      '[1]',
      '[2]',
      '[last()]',
      '[position() > 1]',
      "[k = '1']",
      "[v = '1']",
      '[k = /r/div]',
      '[. = 1]',
      "[v = '1' and k > 2]",
      "[v = '1' and position() = 2]",
    ),
    text`[${tie('atom')}]`,
    text`[${tie('step')}]`,
  );
  const operand = fc.oneof(tie('atom'), tie('nodes'));
  const operator = fc.constantFrom('=', '!=', '<', '>=', 'and', 'or');
  const literal = fc.constantFrom("'1'", "'x'", "''", '0', '1', '2.5', 'true()');
  return {
    step: text`${fc.constantFrom(...AXES.filter((axis) => axis !== 'namespace'))}::${name}${predicate}`,
    nodes: fc.oneof(
      { depthSize: 'small' },
      text`/r/${name}${predicate}`,
      text`//${name}${predicate}`,
      text`${tie('nodes')}/${tie('step')}`,
      text`(${tie('nodes')} | ${tie('nodes')})${predicate}`,
    ),
    atom: fc.oneof(
      { depthSize: 'small' },
      literal,
      text`(${operand} ${operator} ${operand})`,
      text`(count(${tie('nodes')}) ${fc.constantFrom('+', '-', '*', 'mod')} ${fc.constantFrom('1', '-2', '3')})`,
      text`${fc.constantFrom('not', 'boolean', 'string-length', 'normalize-space')}(${tie('nodes')})`,
      text`${fc.constantFrom('contains', 'starts-with', 'substring-before', 'substring-after', 'concat')}(${tie('nodes')}, ${literal})`,
    ),
  };
});

test('node-sets agree with libxml2', (t) => {
  const agrees = (path) => {
    const probes = [
      `count(${path})`,
      `string(${path})`,
      `local-name((${path})[last()])`,
      `string((${path})[2])`,
    ];
    for (const probe of probes) t.is(ours(probe), document.eval(probe), probe);
  };
  fc.assert(fc.property(nodes, agrees), runs(400));
});

test('strings, numbers and booleans agree with libxml2', (t) => {
  const agrees = (text) => void t.is(ours(`string(${text})`), document.eval(`string(${text})`), text);
  fc.assert(fc.property(atom, agrees), runs(400));
});

for (const [text, expected] of Object.entries({
  '/r/div div 2 * 3': 6,
  '2 - -1 - 1': 2,
  '-5 mod 2': -1,
  'sum(/r/a[k < 4]/k)': 6,
  'round(-1.5) + ceiling(0.2) + floor(-0.2)': -1,
  "number('1e3')": NaN,
  "number(' -.5 ')": -0.5,
  'string(1 div 0)': 'Infinity',
  'string(-0)': '0',
  'string(0.00000012)': '0.00000012',
  'string(1000000000000 * 1500000000000)': '1500000000000000000000000',
  "substring('12345', 1.5, 2.6)": '234',
  "substring('12345', 0 div 0, 3)": '',
  "substring('12345', -42, 1 div 0)": '12345',
  "string-length('a🙂')": 2,
  "translate('--aaa--', 'abc-', 'ABC')": 'AAA',
  'namespace-uri(/r)': 'urn:m',
  '/r/none = false()': true,
  '/r/none != 1': false,
})) {
  test(`${text} is ${JSON.stringify(String(expected))}`, (t) => t.is(ours(text), expected));
}

for (const [text, message] of Object.entries({
  'a[': /expected a name, found the end/,
  'a b': /expected an operator/,
  "'open": /cannot read/,
  'cuont(a)': /no function cuont\(\); did you mean "count"/,
  'count(1)': /needs a node-set/,
  'not()': /takes more arguments/,
  'p:a': /prefix "p" is not declared/,
  $v: /no variables/,
  'sideways::a': /expected an axis/,
  ['('.repeat(200)]: /nested more than/,
})) {
  test(`${text.slice(0, 12)} is refused when it is parsed`, (t) =>
    void t.throws(() => parse(text), { message }));
}

test('an evaluation that is taken apart to pause gives the same value', (t) => {
  /** Makes each step look long, so that no part is evaluated whole. */
  class Costly extends YangEnvironment {
    contentOf() {
      xpathBudget.spend(1e6);
      return undefined;
    }
    stringValue(node) {
      xpathBudget.spend(1e6);
      return super.stringValue(node);
    }
  }
  const comparable = (value) =>
    Array.isArray(value) ? value.map((node) => `${node.nodeKind} ${formatPath(node.path)}`) : value;
  const property = fc.property(fc.oneof(nodes, atom), (text) => {
    const work = evaluateWithPauses(parse(text), root, new Costly(root, { prefixes: new Map() }, undefined));
    const value = atOnce(xpathBudget.runWithPauses(work, () => Infinity));
    t.deepEqual(comparable(value), comparable(ours(text)), text);
  });
  fc.assert(property, runs(150));
});
