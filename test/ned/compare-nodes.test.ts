import test from 'ava';
import { compareNodes } from '../../src/ned/check/compare-nodes.js';
import { moduleText, schemaOfFiles } from '../support/schemas.js';

function compare(...bodies) {
  const [ned, device] = bodies.map((body) => schemaOfFiles({ 'm.yang': moduleText(body) }));
  return compareNodes(ned, device, new Set(['m'])).map(({ subject, message }) => `${subject}: ${message}`);
}

const [A, B, C] = ['a', 'b', 'c'].map((name) => `leaf ${name} { type string; }`);

test('choices that differ are named', (t) => {
  t.deepEqual(compare(`${A} ${B}`, `choice x { ${A} ${B} }`), [
    '/m:a: only the device has it as an alternative to m:b',
    '/m:b: only the device has it as an alternative to m:a',
  ]);
  t.deepEqual(compare(`choice x { mandatory true; ${A} }`, `choice x { default a; ${A} }`), [
    '/m:a: only the NED has it in a mandatory choice',
    '/m:a: only the device has it in a default case',
  ]);
});

test('the names of choices do not count, and a case that one side lacks is named once', (t) => {
  t.deepEqual(compare(`choice x { ${A} ${B} }`, `choice y { case z { ${B} } ${A} ${C} }`), [
    '/m:c: only the device has it',
  ]);
});

test('two ways to write the same values do not differ', (t) => {
  const leaf = (type) => `leaf a { type ${type} }`;
  t.deepEqual(compare(leaf('uint8 { range "1..4|5|6..9"; }'), leaf('uint8 { range "1..9"; }')), []);
  t.deepEqual(compare(leaf('string { length "0..max"; }'), leaf('string;')), []);
  t.deepEqual(compare(leaf('uint8 { range "1..4|6..9"; }'), leaf('uint8 { range "1..9"; }')), [
    '/m:a: range is 1..4 | 6..9 in the NED, and 1..9 on the device',
  ]);
});

test('the order of defaults counts only if the user orders them', (t) => {
  const ordered = (by) =>
    ['default p; default q;', 'default q; default p;'].map(
      (defaults) => `leaf-list a { type string; ordered-by ${by}; ${defaults} }`,
    );
  t.deepEqual(compare(...ordered('system')), []);
  t.deepEqual(compare(...ordered('user')), ['/m:a: default is p, q in the NED, and q, p on the device']);
});

test('unique is compared, whatever the order of its leaves', (t) => {
  const list = (unique) => `list l { key a; ${unique} ${A} ${B} ${C} }`;
  t.deepEqual(compare(list('unique "b c";'), list('unique "m:c b";')), []);
  t.deepEqual(compare(list(''), list('unique b;')), ['/m:l: only the device has unique "b"']);
});

const used = (content, more = '') =>
  `grouping g { container c { ${content} } } container x { uses g; } container y { uses g; } ${more}`;

test('a difference in a grouping is named wherever it is used', (t) => {
  t.deepEqual(compare(used(A), used(`${A} ${B}`)), [
    '/m:x/c/b: only the device has it',
    '/m:y/c/b: only the device has it',
  ]);
});

test('a grouping that is equal in one place can differ in the next', (t) => {
  t.deepEqual(compare(used(A), used(A, `augment /y/c { ${B} }`)), ['/m:y/c/b: only the device has it']);
  t.deepEqual(compare(used(A), used(A, 'deviation /y { deviate add { config false; } }')), [
    '/m:y: config is true in the NED, and false on the device',
    '/m:y/c: config is true in the NED, and false on the device',
    '/m:y/c/a: config is true in the NED, and false on the device',
  ]);
});

test('plain content that has been found equal is not built again', (t) => {
  const [ned, device] = [0, 1].map(() => schemaOfFiles({ 'm.yang': moduleText(used(A)) }));
  const second = ned.root.content.named('y')[0].content.children[0];
  second.fillOnFirstUse(() => t.fail('it was built'));
  t.deepEqual(compareNodes(ned, device, new Set(['m'])), []);
});
