import test from 'ava';
import { descendantsOf } from '../../src/yang/nodes.js';
import { edited, moduleText, schemaOfFiles } from '../support/schemas.js';

const lenient = (files, sources = {}) => {
  const warnings: string[] = [];
  const schema = schemaOfFiles(files, { lenient: true, ...sources }, (text) => warnings.push(text));
  return { schema, warnings };
};
const namesIn = (schema) =>
  descendantsOf(schema.root)
    .map(({ name }) => name)
    .join(' ');
const leaf = (name, more = '') => `leaf ${name} { type string; ${more} }`;
const TAILF = 'import tailf-common { prefix tailf; }';

for (const [title, body, nodes] of [
  ['an empty output', `rpc r { output {} } ${leaf('a')}`, 'a'],
  ['a literal in a union of nodes', leaf('a', `must "../a | ''";`), 'a'],
  ['a predicate on ..', leaf('a', 'must "..[a]";'), 'a'],
  ['an obsolete key', `list l { key k; ${leaf('k', 'status obsolete;')} }`, 'l k'],
  ['a key that is state', `list l { key k; ${leaf('k', 'config false;')} }`, 'l k'],
  [
    'a key that is deviated away',
    `list l { key k; ${leaf('k')} } deviation /l/k { deviate not-supported; }`,
    'l k',
  ],
  ['a list of configuration with no key', `list l { ${leaf('k')} } ${leaf('a')}`, 'a'],
  ['an unknown keyword', leaf('a', 'colour red;'), 'a'],
  ['an unknown type', 'leaf a { type nothing; }', 'a'],
  ['an unknown feature', leaf('a', 'if-feature nothing;'), 'a'],
  ['an unknown grouping', `container c { uses nothing; ${leaf('a')} }`, 'c a'],
  ['an augment with no target', `augment /nothing { ${leaf('b')} } ${leaf('a')}`, 'a'],
  ['a default that does not fit', 'leaf a { type uint8; default 300; }', 'a'],
  ['a leafref to itself', 'leaf a { type leafref { path "/a"; } }', 'a'],
  ['two nodes of one name', leaf('a') + leaf('a'), 'a'],
  ['a missing import that is not needed', `import gone { prefix g; } ${leaf('a')}`, 'a'],
]) {
  test(`${title} is refused with a pointer to --lenient, which loads it with a warning`, (t) => {
    const files = { 'm.yang': moduleText(body), 'other.yang': moduleText('', 'other') };
    t.throws(() => schemaOfFiles(files), { message: /--lenient/ });
    const { schema, warnings } = lenient(files);
    t.is(namesIn(schema), nodes);
    t.regex(warnings.join(), /m\.yang:2: /);
  });
}

test('a quantifier with no lower bound counts from zero', (t) => {
  const { schema } = lenient({ 'm.yang': moduleText("leaf a { type string { pattern 'x{,2}'; } }") });
  t.is(edited(schema, '', '<a>xx</a>'), '<a>xx</a>');
  t.deepEqual(edited(schema, '', '<a>xxx</a>'), ['invalid-value /m:a']);
});

test('a leafref to a removed leaf keeps the type of that leaf', (t) => {
  const body = `leaf a { type leafref { path "../b"; } } leaf b { type uint8; } deviation /b { deviate not-supported; }`;
  t.is(edited(lenient({ 'm.yang': moduleText(body) }).schema, '', '<a>07</a>'), '<a>7</a>');
});

test('one missing file gives one warning, which names all that is left out', (t) => {
  const user = (name, of) =>
    moduleText(`import ${of} { prefix p; } typedef t { type p:t; } ${leaf(name)}`, name);
  const files = { 'a.yang': user('a', 'gone'), 'b.yang': user('b', 'gone'), 'c.yang': user('c', 'a') };
  const { schema, warnings } = lenient({ ...files, 'm.yang': moduleText(leaf('kept')) });
  t.is(namesIn(schema), 'kept');
  t.is(warnings.length, 1);
  t.regex(warnings[0], /module gone is not found.*left out: a, b, c$/);
  t.notRegex(t.throws(() => lenient(files)).message, /more error|--lenient/);
});

test('many warnings are summarized by kind', (t) => {
  const body = Array.from({ length: 12 }, (_, n) => `leaf a${n} { type uint8; default x; }`).join('\n');
  const { warnings } = lenient({ 'm.yang': moduleText(body) }, { summarizeWarnings: true });
  t.regex(warnings.join('\n'), /^defaults ignored \(12\), such as .*\n--all-warnings lists all 12 warnings$/);
});

test('annotation modules reach their nodes, and are no part of the schema', (t) => {
  const annotation = (name, body) =>
    `module ${name} { namespace "urn:dummy"; prefix d; ${TAILF} import m { prefix m; } ${body} }`;
  const schema = schemaOfFiles({
    'a-ann.yang': annotation('a-ann', 'tailf:annotate "/m:a" { must "1"; }'),
    'b-ann.yang': annotation(
      'b-ann',
      `tailf:annotate-module m { tailf:annotate-statement "leaf[name='b']" { must "2"; } }`,
    ),
    'm.yang': moduleText(leaf('a') + leaf('b')),
  });
  t.deepEqual(
    schema.root.content.children.map(({ musts }) => musts[0]?.statement.argument),
    ['1', '2'],
  );
  t.false(schema.modules.all.some(({ name }) => name.endsWith('-ann')));
});

test('an excluded module stays out, even if another augments it', (t) => {
  const files = {
    'big.yang': moduleText('container c;', 'big'),
    'm.yang': moduleText(`import big { prefix b; } augment /b:c { ${leaf('x')} } ${leaf('a')}`),
  };
  t.is(namesIn(schemaOfFiles(files, { exclude: ['b*'] })), 'a');
  t.throws(() => schemaOfFiles(files, { exclude: ['bug'] }), { message: /no module "bug" to exclude/ });
});
