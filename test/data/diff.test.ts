import test from 'ava';
import fc from 'fast-check';
import { atOnce } from '../../src/common/work.js';
import { diffTrees, invert } from '../../src/data/diff/diff.js';
import { patch } from '../../src/data/diff/patch.js';
import { applyEdits } from '../../src/data/edit/apply-edit.js';
import { writeBraces } from '../../src/data/encoding/write-braces.js';
import { writeEdit } from '../../src/data/encoding/write-edit.js';
import { applied, edits, grown, schema } from '../support/all-types.js';
import { runs } from '../support/random-edits.js';
import { readEdits, schemaOf, treeOf, xmlOf } from '../support/schemas.js';

const exactly = (tree, diff) =>
  atOnce(
    patch(tree, diff, (mismatch) => {
      throw new Error(mismatch);
    }),
  );
const same = (a, b) => xmlOf(schema, a) === xmlOf(schema, b);

test('applying a diff gives its target, and applying its inverse gives its source', (t) => {
  const holds = (first, second, areRelated) => {
    const before = grown(first);
    const after = areRelated ? applied(before, second) : grown(second);
    const diff = atOnce(diffTrees(schema.root, before, after));
    return same(exactly(before, diff), after) && same(exactly(after, invert(diff)), before);
  };
  t.notThrows(() => fc.assert(fc.property(edits, edits, fc.boolean(), holds), runs(500)));
});

test('trees with the same content do not differ, however they came about', (t) => {
  const holds = (list) => {
    const tree = grown(list);
    return atOnce(diffTrees(schema.root, tree, treeOf(schema, xmlOf(schema, tree)))).length === 0;
  };
  t.notThrows(() => fc.assert(fc.property(edits, holds), runs(300)));
});

test('any reordering of a user-ordered list is a difference that can be applied', (t) => {
  const names = [...'abcdefghijkl'];
  const tree = (order) => treeOf(schema, order.map((name) => `<rule><name>${name}</name></rule>`).join(''));
  const holds = (a, b) => {
    const diff = atOnce(diffTrees(schema.root, tree(a), tree(b)));
    return same(exactly(tree(a), diff), tree(b)) && (diff.length === 0) === (a.join() === b.join());
  };
  t.notThrows(() =>
    fc.assert(fc.property(fc.shuffledSubarray(names), fc.shuffledSubarray(names), holds), runs(500)),
  );
});

test('hundreds of insertions at one spot keep their order', (t) => {
  const step = (value, attributes = '') => `<steps${attributes}>${value}</steps>`;
  const numbers = Array.from({ length: 300 }, (_, index) => index);
  const inserts = numbers.map((n) => step(n, ' yang:insert="before" yang:value="z"')).join('');
  const backwards = numbers.map((n) => step(`b${299 - n}`, ' yang:insert="after" yang:value="a"')).join('');
  const before = treeOf(schema, `<values>${step('a')}${step('z')}</values>`);
  const { tree } = atOnce(
    applyEdits(before, readEdits(schema, `<values>${inserts}${backwards}</values>`).edits, 'merge'),
  );
  t.true(
    same(
      tree,
      treeOf(
        schema,
        `<values>${['a', ...numbers.map((n) => `b${n}`), ...numbers, 'z'].map((n) => step(n)).join('')}</values>`,
      ),
    ),
  );
  t.is(atOnce(diffTrees(schema.root, before, tree))[0].children.length, 600);
});

test('changing one entry leaves the others the same objects', (t) => {
  const rules = Array.from({ length: 500 }, (_, n) => `<rule><name>r${n}</name></rule>`).join('');
  const before = treeOf(schema, rules);
  const { tree } = atOnce(
    applyEdits(before, readEdits(schema, '<rule><name>r7</name><text>x</text></rule>').edits, 'merge'),
  );
  const { slot } = schema.root.content.named('rule')[0];
  t.deepEqual(
    tree[slot].differencesFrom(before[slot]).map(([key]) => key),
    ['r7'],
  );
});

test('a diff reads as compare-config does, with text quoted and secrets masked', (t) => {
  const small =
    schemaOf(`container c { leaf password { type string; } leaf note { type string; } leaf on { type empty; }
    list l { key k; ordered-by user; leaf k { type string; } leaf v { type int8; } } }`);
  const before = treeOf(small, '<c><password>old</password><l><k>a</k><v>1</v></l><l><k>gone</k></l></c>');
  const after = treeOf(
    small,
    '<c><password>new</password><note>two\nlines\u009b</note><on/><l><k>a</k><v>2</v></l><l><k>b</k><v>3</v></l></c>',
  );
  t.deepEqual(
    [...writeBraces(atOnce(diffTrees(small.root, before, after)))],
    [
      ' c {',
      '-    password ********;',
      '+    password ********;',
      String.raw`+    note "two\nlines\u009b";`,
      '+    on;',
      '     l a {',
      '-        v 1;',
      '+        v 2;',
      '     }',
      '+    # after l a',
      '+    l b {',
      '+        v 3;',
      '+    }',
      '-    l gone;',
      ' }',
    ],
  );
});

const throughEdit = (before, after) => {
  const xml = writeEdit(atOnce(diffTrees(schema.root, before, after))).replace(
    /^<config[^>]*>|<\/config>$/g,
    '',
  );
  // The `key` attribute cannot name an entry whose key has both kinds of quote.
  fc.pre(!xml.includes('concat('));
  const document = readEdits(schema, xml);
  const { tree, errors } = atOnce(applyEdits(before, document.edits, 'merge'));
  return document.errors.length + errors.length === 0 && same(tree, after);
};

test('the edit that is written for a diff leads to its target', (t) => {
  const names = fc.shuffledSubarray([...'abcdefg']);
  const ordered = (order) =>
    treeOf(
      schema,
      `${order.map((name) => `<rule><name>${name}</name></rule>`).join('')}<values>${order.map((name) => `<steps>${name}</steps>`).join('')}</values>`,
    );
  t.notThrows(() =>
    fc.assert(
      fc.property(edits, edits, (a, b) => throughEdit(grown(a), grown(b))),
      runs(500),
    ),
  );
  t.notThrows(() =>
    fc.assert(
      fc.property(names, names, (a, b) => throughEdit(ordered(a), ordered(b))),
      runs(300),
    ),
  );
});
