import test from 'ava';
import fc from 'fast-check';
import { atOnce } from '../../src/common/work.js';
import { diffTrees } from '../../src/data/diff/diff.js';
import { applyEdits } from '../../src/data/edit/apply-edit.js';
import { editTree } from '../../src/data/edit/edit-tree.js';
import { Cursor } from '../../src/data/tree/cursor.js';
import { validateChanges, validateTree } from '../../src/data/validate/validate.js';
import { arbitraryEdit, runs } from '../support/random-edits.js';
import { readEdits, schemaOf, summarize, treeOf } from '../support/schemas.js';

const T = 'type uint8;';
const ref = (path) => `type leafref { path "${path}"; }`;

/** A model without constraints, with a slot for one at each place that matters. */
const modelWith = ({
  top = '',
  flag = '',
  net = '',
  x = '',
  port = '',
  to = T,
  hop = T,
  np = '',
  d = '',
  tags = '',
  how = '',
  one = '',
  two = '',
  extra = '',
}) => `
  leaf mode { ${T} }
  list site { key id; ${top} leaf id { ${T} } leaf flag { ${T} default 1; ${flag} }
    container nets { list net { key id; ${net} leaf id { ${T} } leaf x { ${T} ${x} } leaf y { ${T} default 1; } leaf-list tags { ${T} ${tags} } } }
    list port { key id; ordered-by user; ${port} leaf id { ${T} } leaf to { ${to} }
      list hop { key n; leaf n { ${T} } leaf via { ${hop} } }
      container np { ${np} leaf d { ${T} default 0; ${d} } leaf e { ${T} } }
      choice how { ${how} case a { leaf one { ${T} default 1; ${one} } leaf also { ${T} } } container two { ${two} leaf z { ${T} default 2; } leaf w { ${T} } } }
      ${extra} } }`;

const CONSTRAINTS = [
  { to: ref('../../nets/net/id') },
  { to: ref('/site/nets/net/x') },
  { to: ref('../../nets/net/y') },
  { to: ref('../../port/id') },
  { to: `${ref('../../nets/net/id')} default 1;` },
  { to: `type union { ${ref('../../nets/net/x')} type uint8 { range 2; } }` },
  { hop: ref('../../../nets/net/id') },
  { hop: ref('../../../nets/net[id = current()/../../to]/tags') },
  { hop: ref('../../one') },
  { hop: `${T} mandatory true;` },
  { net: 'unique x;' },
  { net: 'unique "x y";' },
  { net: 'max-elements 11;', tags: 'max-elements 1;' },
  { port: 'unique "np/e how/a/one";', how: 'default a;' },
  { port: 'must "not(to) or ../nets/net[id = current()/to]/x";' },
  { port: 'must "not(../nets/net[id = current()/hop/via]/y = 2)";' },
  { port: 'must "not(../nets/net[id = current()/to]/../net[x = 2])";' },
  { port: 'must "not(to = /mode)";' },
  { net: 'must "count(../../port[id = current()/tags]) = count(tags)";' },
  { net: 'must "not(../../port[to = current()/tags])";' },
  { port: 'must "not(../nets/net[x = 1 and id = current()/to])";' },
  { port: 'must "not(../nets/net[id = current()/to and position() = 1])";' },
  { port: 'must "not(to = preceding-sibling::port[1]/to)";' },
  { port: 'must "not(../port[1]/np/e = 1)";' },
  { port: `must "not(contains(string(np), '2'))";`, d: 'when "/mode = 1";' },
  { port: 'must "count(.//*) < 7";' },
  { port: 'must "not(one = ../flag) or not(to)";', how: 'default a;' },
  { port: 'must "not(np/d = 0 and to = 1)";', np: 'when "../../flag = 1";' },
  { port: 'must "not(to/text()/../../np/e = 2)";' },
  { to: `${ref('../../nets/net/id')} must "not(deref(.)/../x = 1)";` },
  { to: `${ref('../../nets/net/x')} must "not(deref(.)/../y = 2)";` },
  { top: 'must "sum(nets/net/x) < 5";' },
  { top: 'must "not(//via = 2 and flag = 2)";' },
  { flag: 'must "not(. = 1 and /mode = 2)";' },
  { d: 'must "not(. = ancestor::site/nets/net/tags)";' },
  { d: 'when "../../to"; must "not(/mode = 1)";' },
  { x: 'when "../../../flag = 1";' },
  { x: 'must "not(following::to = .)";' },
  { np: 'when "not(../../nets/net[id = current()/../to]/x = 1)";' },
  { one: 'must "not(../../flag = 2)";', how: 'default a;' },
  { two: 'must "not(z = /mode)";' },
  { two: 'must "not(z = /mode)";', how: 'default two;' },
  { how: 'mandatory true; when "to = 1";' },
  { how: 'when "../flag = 1";' },
  { extra: `leaf must-have { when "/mode = ../to"; ${T} mandatory true; }` },
  {
    extra: `container gate { when "../np/d = 1"; leaf-list some { ${T} min-elements 1; } }`,
    d: 'when "/mode";',
  },
  { extra: 'leaf pointer { type instance-identifier; }' },
];

const POINTERS = ['/m:mode', "/m:site[id='1']/nets/net[id='1']", "/m:site[id='1']/port[id='1']/one"];
const valuesOf = (node) =>
  node.name === 'pointer'
    ? POINTERS
    : node.parent.name === 'site' && node.isKey
      ? ['1', '1', '1', '2']
      : ['0', '1', '2'];
// Enough entries that lookups go through indexes.
const filler = (name) =>
  Array.from({ length: 9 }, (_, n) => `<${name}><id>${10 + n}</id></${name}>`).join('');
const START = `<site><id>1</id><nets><net><id>1</id></net>${filler('net')}</nets>${filler('port')}</site>`;

/** Which of two entries that break `unique` is named depends on where the check began. */
function findings(errors) {
  const all = [...new Set(summarize(errors).map((text) => text.replace(/(data-not-unique).*/, '$1')))].sort();
  // What follows from a node that must not be there is beside the point.
  const falseWhens = all.filter((text) => text.startsWith('unknown-element'));
  return falseWhens.length > 0 ? falseWhens : all;
}

for (const constraint of CONSTRAINTS) {
  test(`incremental validation agrees with whole-tree validation: ${Object.values(constraint).join(' ')}`, (t) => {
    const schema = schemaOf(modelWith(constraint));
    const start = treeOf(schema, START);
    t.deepEqual(atOnce(validateTree(schema, start)), []);
    let refusals = 0;
    const transactions = fc.array(fc.array(arbitraryEdit(schema, valuesOf), { minLength: 1, maxLength: 3 }), {
      maxLength: 120,
      size: 'max',
    });
    const agrees = (list) => {
      let valid = start;
      for (const edits of list) {
        const { tree } = atOnce(applyEdits(valid, edits, 'merge'));
        const expected = findings(atOnce(validateTree(schema, tree)));
        const found = findings(
          atOnce(validateChanges(schema, tree, atOnce(diffTrees(schema.root, valid, tree)))),
        );
        if (found.join() !== expected.join()) throw new Error(`found [${found}], expected [${expected}]`);
        const settled = findings(
          atOnce(validateTree(schema, atOnce(editTree(schema, valid, edits, 'merge')).tree)),
        );
        if (settled.some((text) => text.startsWith('unknown-element'))) {
          throw new Error(`an edit left ${settled}`);
        }
        if (expected.length === 0) valid = tree;
        else refusals++;
      }
    };
    fc.assert(fc.property(transactions, agrees), runs(20));
    t.true(refusals > 0, 'the constraint was never broken');
  });
}

test.serial('the nodes visited for a small change do not grow with the lists', (t) => {
  const schema = schemaOf(
    modelWith({
      to: ref('../../nets/net/id'),
      hop: ref('../../../nets/net/id'),
      net: 'unique x;',
      port: 'must "not(../nets/net[id = current()/to]/y = 2)";',
    }).replaceAll('uint8', 'uint16'),
  );
  const visits = (size, edit) => {
    const each = (make) => Array.from({ length: size }, (_, n) => make(n)).join('');
    const nets = each((n) => `<net><id>${n}</id><x>${n}</x></net>`);
    const ports = each((n) => `<port><id>${n}</id><to>${n}</to><hop><n>1</n><via>${n}</via></hop></port>`);
    const before = treeOf(schema, `<site><id>1</id><nets>${nets}</nets>${ports}</site>`);
    const { tree } = atOnce(
      applyEdits(before, readEdits(schema, `<site><id>1</id>${edit}</site>`).edits, 'merge'),
    );
    let count = 0;
    const { get } = Object.getOwnPropertyDescriptor(Cursor.prototype, 'branch');
    Object.defineProperty(Cursor.prototype, 'branch', {
      get() {
        count++;
        return get.call(this);
      },
    });
    const errors = atOnce(validateChanges(schema, tree, atOnce(diffTrees(schema.root, before, tree))));
    Object.defineProperty(Cursor.prototype, 'branch', { get });
    t.true(errors.length > 0);
    return count;
  };
  for (const edit of [
    '<nets><net nc:operation="delete"><id>5</id></net></nets>',
    '<nets><net><id>5</id><x>6</x></net></nets>',
    '<nets><net><id>5</id><y>2</y></net></nets>',
    '<port><id>5</id><to>9999</to></port>',
  ]) {
    t.is(visits(1000, edit), visits(20, edit), edit);
  }
});
