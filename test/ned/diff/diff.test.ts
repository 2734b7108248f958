import test from 'ava';
import { diffNeds } from '../../../src/ned/diff/diff.js';
import { fileWith, folderWith } from '../../support/files.js';
import { cli } from '../../support/lab.js';
import { ignore, moduleText } from '../../support/schemas.js';

const ned = (body, revision) => folderWith({ 'm.yang': moduleText(`revision ${revision}; ${body}`) });
const linesOf = (was, is) =>
  diffNeds({ was, is }, { yangPath: [] }, ignore).changes.map(
    ({ compatibility, subject, message }) => `${compatibility} ${subject}: ${message}`,
  );
const A = 'leaf a { type string; }';
const B = 'leaf b { type string; }';
const NEEDED = 'leaf n { type string; mandatory true; }';

/** The module, with `«old|new»` where it changes; and that change. Undoing a compatible one is breaking. */
const RULES = [
  ['leaf a { type enumeration { enum x; «|enum y;» } }', 'compatible /m:a: enum y is added'],
  [
    'leaf a { type enumeration { enum x«;| { value 3; }» } }',
    'breaking /m:a: the value of enum x changes from 0 to 3',
  ],
  ['leaf a { type bits { bit x; «|bit y;» } }', 'compatible /m:a: bit y is added'],
  [
    'leaf a { type bits { bit x«;| { position 3; }» } }',
    'breaking /m:a: the position of bit x changes from 0 to 3',
  ],
  ['leaf a { type uint8 { range "1..«5|9»"; } }', 'compatible /m:a: range changes from 1..5 to 1..9'],
  ['leaf a { type string { «length 1..5;|» } }', 'compatible /m:a: length changes from 1..5 to 0..max'],
  ['leaf a { type string { «pattern "x";|» } }', "compatible /m:a: pattern 'x' is removed"],
  ['leaf a { type string; «|default x;» }', 'compatible /m:a: default "x" is added'],
  ['leaf a { type string; default «x|y»; }', 'breaking /m:a: default changes from "x" to "y"'],
  [
    'typedef t { type string; default x; } leaf a { type t; «|default y;» }',
    'breaking /m:a: default changes from "x" to "y"',
  ],
  ['leaf a { type string; «|units s;» }', 'compatible /m:a: units s is added'],
  ['leaf a { type string; «must "1 = 1";|» }', 'compatible /m:a: must "1 = 1" is removed'],
  ['leaf a { type string; «when "1 = 1";|» }', 'compatible /m:a: when "1 = 1" is removed'],
  ['leaf a { type string; «mandatory true;|» }', 'compatible /m:a: mandatory changes from true to false'],
  [`choice c { «mandatory true;|» ${A} }`, 'compatible /(c): mandatory changes from true to false'],
  ['leaf-list a { type string; min-elements «2|1»; }', 'compatible /m:a: min-elements changes from 2 to 1'],
  [
    'leaf-list a { type string; «max-elements 2;|» }',
    'compatible /m:a: max-elements changes from 2 to unbounded',
  ],
  ['identity x; identity y { «|base x;» }', 'compatible identity m:y: base m:x is added'],
  [
    'identity x; identity y; leaf a { type identityref { base x; «base y;|» } }',
    'compatible /m:a: base m:y is removed',
  ],
  ...['typedef t { type string; }', 'grouping t;', 'extension t;', 'feature t;', 'identity t;'].map(
    (text) => [`«|${text}»`, `compatible ${text.split(' ')[0]} m:t: it is added`],
  ),
  ['«|rpc r { input { leaf n { type string; mandatory true; } } }»', 'compatible /m:r: the rpc is added'],
  ['«|notification e;»', 'compatible /m:e: the notification is added'],
  [`«|${B}» ${A}`, 'compatible /m:b: the leaf is added'],
  [`«|container c { ${NEEDED} }»`, 'breaking /m:c: a mandatory container is added'],
  [`«|container c { presence p; ${NEEDED} }»`, 'compatible /m:c: the container is added'],
  [`rpc r { input { ${A} «|${NEEDED}» } }`, 'breaking /m:r/input/n: a mandatory leaf is added'],
  [
    'feature f; «|leaf n { if-feature f; type string; mandatory true; }»',
    'breaking /m:n: a mandatory leaf is added',
  ],
  [`choice c { ${A} «|${NEEDED}» }`, 'compatible /m:n: the leaf is added'],
  [`choice c { case x { ${A} «|${NEEDED}» } }`, 'breaking /m:n: a mandatory leaf is added'],
  [`container c { «config false;|» ${A} }`, 'compatible /m:c: config changes from false to true'],
  [`container c { «config false;|» ${NEEDED} }`, 'breaking /m:c: config changes from false to true'],
  [
    `feature f; grouping g { ${A} } uses g { «if-feature f;|» }`,
    'compatible /m:a: if-feature m:f is removed',
  ],
  [
    `feature f; container c { «if-feature f;|» ${NEEDED} }`,
    'breaking /m:c: if-feature m:f is removed from a mandatory node',
  ],
  [
    `container c { «|status deprecated;» ${A} }`,
    'compatible /m:c: status changes from current to deprecated',
  ],
  ['leaf a { type «int8|int16»; }', 'breaking /m:a: type changes from int8 to int16'],
  [
    'leaf a { type union { type int8 { «range 1;|» } type string; } }',
    'compatible /m:a: in member 1 of the union, range changes from 1 to -128..127',
  ],
  [`container c { «${A} ${B}|${B} ${A}» }`, 'breaking /m:c/b: it now comes before a'],
  ['«leaf|leaf-list» a { type string; }', 'breaking /m:a: the kind of node changes from leaf to leaf-list'],
  [`list l { key «a|b»; ${A} ${B} }`, 'breaking /m:l: key changes from "a" to "b"'],
  [`list l { key a; «|unique b;» ${A} ${B} }`, 'breaking /m:l: unique "b" is added'],
  [`«${A}|choice c { ${A} }»`, 'breaking /m:a: it moves from outside any choice to case c/a'],
  [
    'typedef t { type uint8 { range "1..«5|9»"; } }',
    'compatible typedef m:t: range changes from 1..5 to 1..9',
  ],
  [`grouping g { ${A} «|${B}» }`, 'compatible grouping m:g/m:b: the leaf is added'],
];

function changesIn(template, from = 1, to = 2) {
  const side = (index) => template.replace(/«(.*?)\|(.*?)»/g, `$${index}`);
  const [revision, ...lines] = linesOf(ned(side(from), '2025-01-01'), ned(side(to), '2026-01-01'));
  return revision === 'compatible m: the revision changes from 2025-01-01 to 2026-01-01' ? lines : [revision];
}

for (const [template, line] of RULES) {
  test(`section 11: ${template}`, (t) => {
    t.deepEqual(changesIn(template), [line]);
    if (line.startsWith('compatible')) t.regex(changesIn(template, 2, 1).join('\n'), /^breaking [^\n]*$/);
  });
}

test('equivalent types, groupings and spellings are no change', (t) => {
  const definitions = `typedef t { type string; } grouping g { ${B} }`;
  t.deepEqual(
    changesIn(`${definitions} leaf a { type «string|t»; must "«../b='x'|../m:b = 'x'»"; } «${B}|uses g;»`),
    [],
  );
});

test('a mandatory node may come with a new feature, and a description may change', (t) => {
  t.deepEqual(
    changesIn(
      '«|feature f; leaf n { if-feature f; type string; mandatory true; }» leaf a { type string; «|description d;» }',
    ),
    [
      'compatible feature m:f: it is added',
      'compatible /m:a: its description changes',
      'compatible /m:n: the leaf is added',
    ],
  );
});

test('a reworded must or pattern is left to a person', (t) => {
  const lines = changesIn('leaf a { must ". != «1|2»"; type string { pattern "«x|x+»"; } }');
  t.deepEqual(
    lines.map((line) => line.split(' ', 3).join(' ')),
    ['undecided /m:a: must', 'undecided /m:a: pattern'],
  );
});

test('a module keeps its name and namespace, and a change needs a later revision', (t) => {
  const old = ned(A, '2025-01-01');
  const altered = (from, to, name = 'm') =>
    folderWith({ [`${name}.yang`]: moduleText(`revision 2025-01-01; ${A}`).replace(from, to) });
  t.deepEqual(linesOf(old, altered('leaf', '/* a comment */ leaf')), []);
  t.is(linesOf(old, altered(A, A + B))[0], 'breaking m: the text changes without a new revision');
  t.deepEqual(linesOf(old, altered('2025', '2024')), [
    'breaking m: the revision changes from 2025-01-01 to 2024-01-01',
  ]);
  t.is(linesOf(old, altered('urn:m', 'urn:n'))[1], 'breaking m: namespace changes from urn:m to urn:n');
  t.is(linesOf(old, altered('module m', 'module n', 'n'))[0], 'breaking m: the module is renamed to n');
});

test('the command names the data that no longer fits, and exits 1 on a difference', async (t) => {
  const [was, is] = [
    ned(`leaf size { type uint8; } ${A}`, '2025-01-01'),
    ned('leaf size { type uint8 { range 1..9; } }', '2026-01-01'),
  ];
  const config = fileWith('c.xml', '<size xmlns="urn:m">50</size>\n<a xmlns="urn:m">x</a>');
  const { status, stdout } = await cli(['ned', 'diff', was, is, '--config', config, '--json']);
  const report = JSON.parse(stdout);
  t.deepEqual(
    [status, report.compatible, report.config.map(({ line, tag }) => `${line} ${tag}`)],
    [1, false, ['1 invalid-value', '2 unknown-element']],
  );
  t.like(await cli(['ned', 'diff', was, was]), { status: 0, stdout: 'no differences\n' });
  const env = { VTS_SIM_CONFIG: fileWith('c.xml', '<size') };
  t.like(await cli(['ned', 'diff', was, was], { env }), { status: 2 });
});

test('a new mandatory node is excused only if it cannot exist without a new feature', (t) => {
  const verdictOn = (condition) =>
    changesIn(
      `feature old; «|feature new; leaf n { if-feature "${condition}"; type string; mandatory true; }»`,
    ).at(-1);
  t.is(verdictOn('old and new'), 'compatible /m:n: the leaf is added');
  t.is(verdictOn('old or new'), 'breaking /m:n: a mandatory leaf is added');
});

test('a configuration that the older NED cannot read is refused, and one that only the newer cannot does not fit', (t) => {
  const list = (key) => `container c { list l { key "${key}"; ${A} ${B} } }`;
  const paths = { was: ned(list('a'), '2025-01-01'), is: ned(list('a b'), '2026-01-01') };
  const diff = (text) => diffNeds(paths, { yangPath: [], config: fileWith('c', text) }, ignore);
  t.throws(() => diff('devices { device a { port 22; } }'), { message: /has no config/ });
  t.throws(() => diff('<other xmlns="urn:other"/>'), { message: /urn:other/ });
  t.like(diff('c { l x; }').config, [{ line: 1, message: 'an entry of l lacks its key b' }]);
});

test('--lenient compares modules that break the rules of YANG, and names those left out', async (t) => {
  const broken = `typedef t { type nothing; } typedef loop { type loop; } leaf l { type loop; }
    grouping g { uses nothing; leaf x { type nothing; must "("; } } leaf u { type nothing; if-feature nothing; }`;
  const folder = (body, revision) =>
    folderWith({
      'm.yang': moduleText(`revision ${revision}; ${broken} ${body}`),
      'n.yang': moduleText('import gone { prefix g; } leaf n { type g:t; }', 'n'),
    });
  const added = 'leaf n { type string; mandatory true; if-feature nothing; }';
  const words = ['ned', 'diff', folder(A, '2025-01-01'), folder(added, '2026-01-01')];
  t.regex((await cli(words)).stderr, /--lenient/);
  const { stdout, stderr } = await cli([...words, '--lenient']);
  t.regex(stdout, /breaking \/m:a: the leaf is removed[^]*3 changes: 2 breaking/, stderr);
  t.regex(stderr, /left out: n\n/);
});

test('a change in a grouping is named wherever it is used, and one in a single place only there', (t) => {
  const used = (content, more = '') =>
    `grouping g { container c { ${content} } } container x { uses g; } container y { uses g; } ${more}`;
  const nodeLines = (body) =>
    linesOf(ned(used(A), '2020-01-01'), ned(body, '2021-01-01')).filter((line) => line.includes(' /m:'));
  const added = (place) => `compatible /m:${place}/c/b: the leaf is added`;
  t.deepEqual(nodeLines(used(`${A} ${B}`)), [added('x'), added('y')]);
  t.deepEqual(nodeLines(used(A, `augment /y/c { ${B} }`)), [added('y')]);
  for (const more of [
    'container z { uses g { refine c/a { mandatory true; } } }',
    'container z { uses g; } deviation /z/c/a { deviate add { mandatory true; } }',
  ]) {
    t.deepEqual(nodeLines(used(A, more)), ['breaking /m:z: a mandatory container is added'], more);
  }
});
