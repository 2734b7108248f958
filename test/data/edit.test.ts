import test from 'ava';
import fc from 'fast-check';
import { atOnce } from '../../src/common/work.js';
import { editTree, wholeConfiguration } from '../../src/data/edit/edit-tree.js';
import { runs } from '../support/random-edits.js';
import { edited, plain, readEdits, schemaOf, summarize, treeOf, xmlOf } from '../support/schemas.js';

const schema = schemaOf(`container c {
  leaf a { type int8; default 1; } leaf mode { type string; }
  list l { key k; leaf k { type string; } leaf v { type int8; } leaf w { type int8; } }
  list o { key k; ordered-by user; leaf k { type int8; } }
  leaf-list s { type string; ordered-by user; }
  container np { leaf x { type int8; } }
  container p { presence on; leaf x { type int8; } }
  choice h { leaf one { type int8; } container two { leaf x { type int8; } } container three { presence on; leaf x { type int8; } } }
  container gated { when "../mode = 'on'"; leaf x { type int8; } leaf y { type int8; } }
  leaf chained { when "../gated/x"; type int8; }
  leaf opposite { when "not(../chained)"; type int8; }
  leaf either { when "../mode = 'on' or not(../gated/y)"; type int8; }
  choice g { leaf plain { type int8; } leaf never { when "false()"; type int8; } }
  anydata any;
  leaf counter { config false; type int8; }
}`);
const op = (name) => `nc:operation="${name}"`;
const s = (...values) => values.map((value) => `<s>${value}</s>`).join('');
const o = (...keys) => keys.map((key) => `<o><k>${key}</k></o>`).join('');
const GATED = '<mode>on</mode><gated><x>1</x><y>2</y></gated>';

/** Title, the content of `c` before, the edit, and the content after or the errors. */
const CASES = [
  [
    'merge keeps what it does not name',
    '<l><k>x</k><v>1</v></l>',
    '<l><w>2</w><k>x</k></l>',
    '<l><k>x</k><v>1</v><w>2</w></l>',
  ],
  [
    'replace drops what it does not name',
    '<l><k>x</k><v>1</v></l>',
    `<l ${op('replace')}><k>x</k><w>2</w></l>`,
    '<l><k>x</k><w>2</w></l>',
  ],
  [
    'create refuses what exists',
    '<l><k>x</k></l>',
    `<l ${op('create')}><k>x</k></l>`,
    ["data-exists /m:c/l[k='x']"],
  ],
  ['create sets a leaf that has only its default', '', `<a ${op('create')}>1</a>`, '<a>1</a>'],
  ['delete refuses a leaf that has only its default', '', `<a ${op('delete')}/>`, ['data-missing /m:c/a']],
  ['delete refuses a missing entry', '', `<l ${op('delete')}><k>x</k></l>`, ["data-missing /m:c/l[k='x']"]],
  ['remove passes over what is missing', '<a>2</a>', `<l ${op('remove')}><k>x</k></l>`, '<a>2</a>'],
  [
    'delete and create in one edit make a new entry',
    '<l><k>x</k><v>1</v></l>',
    `<l ${op('delete')}><k>x</k></l><l ${op('create')}><k>x</k></l>`,
    '<l><k>x</k></l>',
  ],
  ['an empty non-presence container can be deleted', '<a>2</a>', `<np ${op('delete')}/>`, '<a>2</a>'],
  [
    'a non-presence container goes with its last child',
    '<np><x>1</x></np><p><x>1</x></p>',
    `<np><x ${op('delete')}/></np><p><x ${op('delete')}/></p>`,
    '<p></p>',
  ],
  [
    'a key cannot be deleted',
    '<l><k>x</k></l>',
    `<l><k ${op('delete')}>x</k></l>`,
    ['bad-attribute /m:c/l/k'],
  ],
  ['an entry needs its key', '', '<l><v>1</v></l>', ['missing-element /m:c/l']],
  [
    'an error has the keys that come after it',
    '',
    '<l><v>x</v><k>late</k></l>',
    ["invalid-value /m:c/l[k='late']/v"],
  ],
  ['a leaf cannot come twice', '', '<a>1</a><a>2</a>', ['bad-element /m:c/a']],
  ['state cannot be set', '', '<counter>1</counter>', ['unknown-element /m:c/counter']],
  ['an unknown element is refused', '', '<nope/>', ['unknown-element /m:c']],
  ['an unknown namespace is refused', '', '<a xmlns="urn:other">1</a>', ['unknown-namespace /m:c']],
  ['an element in a leaf is refused', '', '<a><b/></a>', ['unknown-element /m:c/a']],
  ['text in a container is refused', '', '<np>words</np>', ['bad-element /m:c/np']],
  ['an unknown attribute is refused', '', '<a nc:opration="delete">1</a>', ['unknown-attribute /m:c/a']],
  ['an unknown operation is refused', '', `<a ${op('erase')}>1</a>`, ['bad-attribute /m:c/a']],
  [
    'a value tagged as default goes back to the default',
    '<a>2</a><mode>x</mode>',
    '<a xmlns:d="urn:ietf:params:xml:ns:netconf:default:1.0" d:default="true">1</a>',
    '<mode>x</mode>',
  ],
  [
    'only the default can be tagged so',
    '',
    '<a xmlns:d="urn:ietf:params:xml:ns:netconf:default:1.0" d:default="true">2</a>',
    ['invalid-value /m:c/a'],
  ],

  ['new entries go last, and merged ones stay', s('b', 'a'), s('c', 'b'), s('b', 'a', 'c')],
  [
    'insert moves an entry',
    s('a', 'b', 'c'),
    '<s yang:insert="first">c</s><s yang:insert="last">a</s>',
    s('c', 'b', 'a'),
  ],
  [
    'insert goes by value',
    s('a', 'b'),
    '<s yang:insert="before" yang:value="b">x</s><s yang:insert="after" yang:value="b">a</s>',
    s('x', 'b', 'a'),
  ],
  [
    'insert goes by key',
    o(1, 2),
    `<o xmlns:p="urn:m" yang:insert="after" yang:key="[p:k='01']"><k>3</k></o>`,
    o(1, 3, 2),
  ],
  [
    'insert needs its anchor to exist',
    s('a'),
    '<s yang:insert="after" yang:value="z">x</s>',
    ["bad-attribute missing-instance /m:c/s[.='x']"],
  ],
  ['insert needs an anchor', '', '<s yang:insert="after">x</s>', ['missing-attribute /m:c/s']],
  [
    'insert needs a user-ordered list',
    '',
    '<l yang:insert="first"><k>x</k></l>',
    ['unknown-attribute /m:c/l'],
  ],

  ['a new case removes the old', '<two><x>1</x></two>', '<one>1</one>', '<one>1</one>'],
  [
    'the old case may be deleted after the new is set',
    '<one>1</one>',
    `<two><x>1</x></two><one ${op('delete')}/>`,
    '<two><x>1</x></two>',
  ],
  [
    'the old case may be emptied after the new is set',
    '<two><x>1</x></two>',
    `<one>1</one><two><x ${op('delete')}/></two>`,
    '<one>1</one>',
  ],
  [
    'a presence container of the old case does not come back',
    '<three><x>1</x></three>',
    `<one>1</one><three><x ${op('delete')}/></three>`,
    '<one>1</one>',
  ],
  ['two cases cannot be set at once', '', '<one>1</one><three/>', ['bad-element /m:c/three']],

  [
    'a when that turns false removes its node, and so on down the chain',
    `${GATED}<chained>1</chained>`,
    '<mode>off</mode>',
    '<mode>off</mode>',
  ],
  [
    'what a when removes may be deleted in the same edit',
    GATED,
    `<mode>off</mode><gated><x ${op('delete')}/></gated>`,
    '<mode>off</mode>',
  ],
  ['a node whose when is false cannot be set', '', '<gated><x>1</x></gated>', ['unknown-element /m:c/gated']],
  [
    'a node cannot be set by the edit that makes its when false',
    GATED,
    '<mode>off</mode><gated><x>1</x></gated>',
    ['unknown-element /m:c/gated'],
  ],
  [
    'a node whose when turns true again as another goes stays',
    `${GATED}<either>1</either>`,
    '<mode>off</mode>',
    '<mode>off</mode><either>1</either>',
  ],
  [
    'a false when is found though its parent comes twice',
    '',
    '<gated><x>1</x></gated></c><c><a>1</a>',
    ['unknown-element /m:c/gated'],
  ],
  [
    'two cases are found though their parent comes twice',
    '',
    '<one>1</one></c><c><three/>',
    ['bad-element /m:c/three'],
  ],
  [
    'a new presence container counts as its case, though it holds only a removal',
    '',
    `<one>1</one><three><x ${op('remove')}/></three>`,
    ['bad-element /m:c/three'],
  ],
  [
    'the key of an anchor needs no prefix',
    o(1, 2),
    `<o yang:insert="before" yang:key="[k='2']"><k>3</k></o>`,
    o(1, 3, 2),
  ],
  ['an anydata holds no text', '', '<any>words</any>', ['invalid-value /m:c/any']],
  [
    'a node may be set once a stale one has gone',
    `${GATED}<chained>1</chained>`,
    '<mode>off</mode><opposite>1</opposite>',
    '<mode>off</mode><opposite>1</opposite>',
  ],
];

for (const [title, before, edit, expected] of CASES) {
  test(title, (t) => {
    t.deepEqual(
      edited(schema, `<c>${before}</c>`, `<c>${edit}</c>`),
      typeof expected === 'string' ? `<c>${expected}</c>` : expected,
    );
  });
}

test('default-operation none changes only what has an operation, and creates nothing on the way', (t) => {
  const before = '<c><a>2</a><l><k>x</k></l></c>';
  const edit = (key) => `<c><a>3</a><l><k>${key}</k><v ${op('merge')}>1</v></l></c>`;
  t.is(edited(schema, before, edit('x'), 'none'), '<c><a>2</a><l><k>x</k><v>1</v></l></c>');
  t.deepEqual(edited(schema, before, edit('y'), 'none'), ["data-missing /m:c/l[k='y']"]);
});

test('default-operation replace replaces the whole datastore', (t) => {
  t.is(edited(schema, '<c><a>2</a></c>', '<c><mode>x</mode></c>', 'replace'), '<c><mode>x</mode></c>');
  t.is(edited(schema, '<c><a>2</a></c>', '', 'replace'), '');
});

test('a node that is refused for its when takes nothing else with it', (t) => {
  const { edits } = readEdits(schema, '<c><never>1</never><a>2</a></c>');
  const { tree, errors } = atOnce(
    editTree(schema, treeOf(schema, '<c><plain>1</plain></c>'), edits, 'merge'),
  );
  t.deepEqual(
    [plain(xmlOf(schema, tree)), summarize(errors)],
    ['<c><a>2</a><plain>1</plain></c>', ['unknown-element /m:c/never']],
  );
});

test('a whole configuration cannot hold a node whose when is false', (t) => {
  t.like(
    t.throws(() => atOnce(wholeConfiguration(schema, readEdits(schema, '<c><never>1</never></c>')))),
    { tag: 'unknown-element' },
  );
});

const tagged = (name, value, more = '') =>
  `<${name} xmlns:d="urn:ietf:params:xml:ns:netconf:default:1.0" d:default="true" ${more}>${value}</${name}>`;

test('the default tag goes with create, merge and replace only, and never overrides the operation', (t) => {
  const small = schemaOf(
    'container c { leaf a { type int8; default 1; } leaf-list s { type int8; default 1; } }',
  );
  const before = '<c><a>2</a><s>1</s></c>';
  for (const [name, path, rest] of [
    ['a', '/m:c/a', '<s>1</s>'],
    ['s', "/m:c/s[.='1']", '<a>2</a>'],
  ]) {
    const result = (more, defaultOperation?) =>
      edited(small, before, `<c>${tagged(name, 1, more)}</c>`, defaultOperation);
    t.deepEqual(result(op('delete')), [`invalid-value /m:c/${name}`]);
    t.deepEqual(result(op('remove')), [`invalid-value /m:c/${name}`]);
    t.deepEqual(result('', 'none'), [`invalid-value ${path}`]);
    t.deepEqual(result(op('create')), [`data-exists ${path}`]);
    t.is(result(op('replace'), 'none'), `<c>${rest}</c>`);
    t.is(edited(small, '', `<c>${tagged(name, 1)}</c>`), '');
    t.deepEqual(edited(small, before, `<c ${op('delete')}>${tagged(name, 1)}</c>`), [
      `invalid-value /m:c/${name}`,
    ]);
  }
  t.deepEqual(edited(small, before, tagged('c', '')), ['invalid-value /m:c']);
});

test('a node is written even if its only child is a removal', (t) => {
  const small = schemaOf(`leaf on { type empty; }
    container np { when "../on"; list l { key k; leaf k { type int8; } leaf v { type int8; } } }
    container p { when "../on"; presence lit; leaf v { type int8; } }`);
  const removal = `<v ${op('remove')}/>`;
  for (const operation of ['', op('create'), op('merge'), op('replace')]) {
    t.deepEqual(edited(small, '', `<np><l ${operation}><k>1</k>${removal}</l></np>`), [
      'unknown-element /m:np',
    ]);
    t.deepEqual(edited(small, '', `<p ${operation}>${removal}</p>`), ['unknown-element /m:p']);
  }
  const off = `<on ${op('delete')}/>`;
  t.is(edited(small, '<on/><p><v>1</v></p>', `${off}<p>${removal}</p>`), '');
  t.deepEqual(edited(small, '<on/><p/>', `${off}<p ${op('replace')}>${removal}</p>`), [
    'unknown-element /m:p',
  ]);
});

test('under default-operation none, insert moves only an entry that has an operation', (t) => {
  const before = `<c>${o(1, 2)}${s('a', 'b')}</c>`;
  const moves = (more) =>
    `<c><o yang:insert="first" ${more}><k>2</k></o><s yang:insert="first" ${more}>b</s></c>`;
  t.is(edited(schema, before, moves(''), 'none'), before);
  t.is(edited(schema, before, moves(op('merge')), 'none'), `<c>${o(2, 1)}${s('b', 'a')}</c>`);
});

test('messages say what to do', (t) => {
  const messageOf = (xml) => readEdits(schema, xml).errors[0].message;
  t.is(messageOf('<c><a>300</a></c>'), 'a "300" is outside the range -128..127');
  t.is(messageOf('<c><mdoe/></c>'), 'there is no "mdoe" in c; did you mean "mode"?');
  t.is(messageOf('<c xmlns=""/>'), 'c at the top level belongs to module m: write xmlns="urn:m"');
});

test('a restriction brings its own message and app-tag', (t) => {
  const small = schemaOf(
    'leaf a { type int8 { range 1..5 { error-message "Pick 1 to 5."; error-app-tag too-far; } } }',
  );
  t.like(readEdits(small, '<a>9</a>').errors[0], {
    tag: 'invalid-value',
    message: 'Pick 1 to 5.',
    details: { appTag: 'too-far' },
  });
});

test('entries that are built while a bulk edit is read have the effect of their edits', (t) => {
  const nested = schemaOf(`list l { key k; leaf k { type int8; } leaf v { type int8; default 1; }
    leaf gated { when "../v = 2"; type int8; } leaf-list s { type int8; ordered-by user; }
    container np { leaf x { type int8; } } container p { presence on; leaf x { type int8; } }
    choice h { leaf one { type int8; } leaf two { type int8; } }
    list inner { key k; ordered-by user; leaf k { type int8; } leaf x { type int8; } } }`);
  const operation = fc.oneof(
    { weight: 12, arbitrary: fc.constant('') },
    { weight: 1, arbitrary: fc.constantFrom('create', 'delete', 'remove', 'replace').map(op) },
  );
  const element = (name, content) =>
    fc.tuple(operation, content).map(([a, c]) => `<${name} ${a}>${c}</${name}>`);
  const some = (...elements) => fc.array(fc.oneof(...elements), { maxLength: 3 }).map((all) => all.join(''));
  const value = fc.constantFrom('1', '2', '02');
  const leaf = (name) => element(name, value);
  const entry = (name, content) =>
    element(
      name,
      fc.tuple(value, content).map(([k, c]) => `<k>${k}</k>${c}`),
    );
  const x = some(leaf('x'));
  const leaves = ['v', 'gated', 's', 'one', 'two'].map(leaf);
  const document = some(entry('l', some(...leaves, element('np', x), element('p', x), entry('inner', x))));
  const befores = fc.constantFrom(
    '',
    '<l><k>1</k><v>2</v><gated>1</gated><s>2</s><one>1</one><np><x>1</x></np><inner><k>2</k><x>1</x></inner></l>',
  );
  fc.assert(
    fc.property(befores, document, fc.constantFrom('merge', 'replace', 'none'), (...edit) => {
      // The errors within a built entry come in the order of the schema.
      const outcome = (isBulk) => [edited(nested, ...edit, { isBulk })].flat().sort();
      t.deepEqual(outcome(true), outcome(false));
    }),
    runs(500),
  );
});
