import { ok, strictEqual } from 'node:assert';
import test from 'ava';
import fc from 'fast-check';
import { setLimit } from '../../src/common/limits.js';
import { atOnce } from '../../src/common/work.js';
import { writeXml } from '../../src/data/encoding/write-xml.js';
import { xpathFilter } from '../../src/data/filter/xpath.js';
import { RpcError } from '../../src/data/rpc-error.js';
import { openTree } from '../../src/data/tree/accessible-tree.js';
import { NamespaceScope } from '../../src/xml/namespaces.js';
import { compareDocumentOrder } from '../../src/xpath/node.js';
import { descendantsOf } from '../../src/yang/nodes.js';
import { compilePattern } from '../../src/yang/types/pattern.js';
import { edits, grown, schema } from '../support/all-types.js';
import { fuzz, mutated, oneOf, several, unlessRefused } from '../support/fuzz.js';
import { runs } from '../support/random-edits.js';
import { xmlOf } from '../support/schemas.js';
import { parseXml } from '../support/xml.js';
import { xpathOver } from '../support/xpath-grammar.js';

// Low, so that inputs reach them.
setLimit('xpath-steps', '100000');
setLimit('pattern-steps', '20000');

const { nodes, value } = xpathOver([
  ...descendantsOf(schema.root).map(({ name }) => name),
  'at:rule',
  'at:*',
]);
// Made once, since growing a tree takes longer than a filter does.
const trees = fc.sample(edits, { ...runs(0), numRuns: 50 }).map(grown);
const roots = fc
  .nat(trees.length - 1)
  .map((index) =>
    Object.assign(openTree(schema, trees[index]), { [fc.toStringMethod]: () => xmlOf(schema, trees[index]) }),
  );

function select(expression, root, namesOf?) {
  const options = { mayBeBoolean: true, namesOf };
  return unlessRefused(
    () => atOnce(xpathFilter(expression, NamespaceScope.initial, schema.modules, options)(root)),
    [RpcError],
  );
}

function checkFilter([expression, root]) {
  select(expression, root, schema.root);
  const found = select(expression, root);
  if (!found) return false;
  ok(found.every((node, index) => index === 0 || compareDocumentOrder(found[index - 1], node) < 0));
  parseXml(`<data>${[...writeXml(root, found)].join('')}</data>`);
  return true;
}

test('any expression is refused, or selects each node once, in document order', (t) => {
  fuzz(t, 500, fc.tuple(fc.oneof(nodes, value), roots), checkFilter, 2);
});

test('so does a damaged one', (t) => {
  const words = ['//*', '[//*', '/..', '|/', '::', '+1', ' or 1', 'not(', '[1]', '$', '@'];
  fuzz(t, 500, fc.tuple(mutated(fc.oneof(nodes, value), words), roots), checkFilter, 50);
});

test('a predicate and its negation divide a node-set between them', (t) => {
  fuzz(t, 300, fc.tuple(nodes, value, roots), ([set, test, root]) => {
    const [all, some, rest] = [set, `(${set})[boolean(${test})]`, `(${set})[not(${test})]`].map((each) =>
      select(each, root),
    );
    if (!all || !some || !rest) return false;
    strictEqual(some.length + rest.length, all.length);
    return all.length > 0;
  });
});

test('any pattern of re-match() is refused, or gives the answer that it gives in a module', (t) => {
  const words =
    String.raw`a a ( ) )* )+ ){2,99} | ? * . .* [a-z] [^a] -[a] \d \i \p{L} \p{IsGreek} {9999999999}`.split(
      ' ',
    );
  const valid = oneOf([
    '(a+)+b',
    '(a|ab)*',
    '[a-z-[b]]{1,64}',
    String.raw`(\d{1,3}\.){3}\d+(%\p{L}+)?`,
    '((a?){9}b?){9}',
  ]);
  fuzz(
    t,
    1000,
    fc.tuple(mutated(valid, words), mutated(several(oneOf('a aaaaaaaa b 1.'), 8))),
    ([pattern, input]) => {
      const [usual, counted] = [false, true].map((countsAll) =>
        unlessRefused(() => compilePattern(pattern, { countsAll })?.(input)),
      );
      if (usual === undefined || counted === undefined) return false;
      strictEqual(usual, counted);
      return true;
    },
  );
});
