import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { atOnce } from '../../src/common/work.js';
import { validateTree } from '../../src/data/validate/validate.js';
import { CheckedModules } from '../../src/yang/checked-modules.js';
import { loadSchema } from '../../src/yang/load.js';
import { descendantsOf, lineageOf } from '../../src/yang/nodes.js';
import { folderWith } from '../support/files.js';
import { ignore, moduleText, schemaOf, schemaOfFiles, summarize, treeOf } from '../support/schemas.js';

const pathOf = (node) =>
  lineageOf(node)
    .map(({ memberName }) => memberName)
    .join('/');
const paths = (schema) => descendantsOf(schema.root).map(pathOf);
const nodeAt = (schema, path) => descendantsOf(schema.root).find((node) => pathOf(node) === path);
const S = 'type string;';

test('a grouping takes the namespace of its user, with refinements and augments', (t) => {
  const schema = schemaOfFiles({
    'g.yang': moduleText(
      `typedef t { type int8; default 3; } grouping g { container c { leaf a { type t; } leaf b { type t; } } }`,
      'g',
    ),
    'm.yang': moduleText(
      `import g { prefix x; } uses x:g { refine c { presence on; } refine c/b { default 4; } augment c { leaf d { ${S} } } }`,
    ),
  });
  t.deepEqual(paths(schema), ['m:c', 'm:c/a', 'm:c/b', 'm:c/d']);
  t.true(nodeAt(schema, 'm:c').presence);
  t.deepEqual(
    ['m:c/a', 'm:c/b'].map((path) => nodeAt(schema, path).defaults),
    [['3'], ['4']],
  );
});

test('augments build on each other in any order, also in choices and inputs', (t) => {
  const schema = schemaOfFiles({
    'a.yang': moduleText(
      `import m { prefix m; } augment /m:c/a:d { leaf e { ${S} } } augment /m:c { container d; }
      augment /m:c/m:h { leaf j { ${S} } } augment /m:r/m:input { leaf i { ${S} } }`,
      'a',
    ),
    'm.yang': moduleText(`container c { choice h { leaf k { ${S} } } } rpc r;`),
  });
  t.deepEqual(paths(schema), ['m:c', 'm:c/k', 'm:c/a:j', 'm:c/a:d', 'm:c/a:d/e']);
  t.is(nodeAt(schema, 'm:c/a:j').case.choice, nodeAt(schema, 'm:c/k').case.choice);
  t.is(schema.root.content.operation('urn:m', 'r').input.content.children[0].name, 'i');
});

test('deviations remove and change nodes', (t) => {
  const schema = schemaOfFiles({
    'm.yang': moduleText(`leaf a { ${S} } leaf b { ${S} default x; must "false()"; } leaf-list c { ${S} }`),
    'd.yang': moduleText(
      `import m { prefix m; } deviation /m:a { deviate not-supported; }
      deviation /m:b { deviate replace { type int8; default 1; } deviate delete { must "false()"; } }
      deviation /m:c { deviate add { max-elements 2; } }`,
      'd',
    ),
  });
  t.deepEqual(paths(schema), ['m:b', 'm:c']);
  t.like(nodeAt(schema, 'm:b'), { type: { builtIn: 'int8' }, defaults: ['1'] });
  t.is(nodeAt(schema, 'm:b').musts.length, 0);
  t.is(nodeAt(schema, 'm:c').elements.max, 2);
  t.deepEqual(
    schema.modules.deviating(schema.modules.named('m')).map(({ name }) => name),
    ['d'],
  );
});

test('features are on unless switched off, and take their dependents with them', (t) => {
  const body = `feature a; feature b { if-feature a; } feature c;
    leaf x { if-feature b; ${S} } leaf y { if-feature "not a or (b and not c)"; ${S} } leaf z { if-feature "a or b and not c"; ${S} }`;
  t.deepEqual(paths(schemaOf(body)), ['m:x', 'm:z']);
  t.deepEqual(paths(schemaOf(body, { disabledFeatures: ['m:a'] })), ['m:y']);
  t.throws(() => schemaOf(body, { disabledFeatures: ['m:aa'] }), {
    message: /no feature "m:aa".*did you mean "m:a"/,
  });
});

test('submodules share the definitions of their module', (t) => {
  const submodule = (name, body) =>
    `submodule ${name} { yang-version 1.1; belongs-to m { prefix p; } ${body} }`;
  const schema = schemaOfFiles({
    'm.yang': moduleText('include s1; include s2; typedef t { type int8; }'),
    's1.yang': submodule('s1', 'container c { uses p:g; }'),
    's2.yang': submodule('s2', 'grouping g { leaf a { type t; } }'),
  });
  t.deepEqual(paths(schema), ['m:c', 'm:c/a']);
});

test('an import takes its revision, or else the newest', (t) => {
  const library = (date, type) => moduleText(`revision ${date}; typedef t { type ${type}; }`, 'lib');
  const importPaths = [
    folderWith({
      'lib@2020-01-01.yang': library('2020-01-01', 'int8'),
      'lib@2021-01-01.yang': library('2021-01-01', 'int16'),
    }),
  ];
  const schema = schemaOf(
    'import lib { prefix a; revision-date 2020-01-01; } import lib { prefix b; } leaf a { type a:t; } leaf b { type b:t; }',
    { importPaths },
  );
  t.deepEqual(
    schema.root.content.children.map(({ type }) => type.builtIn),
    ['int8', 'int16'],
  );
});

test('an imported module gets nodes only if it is augmented or pointed into', (t) => {
  const importPaths = [
    folderWith({ 'lib.yang': moduleText(`typedef t { ${S} } container c { leaf a { ${S} } }`, 'lib') }),
  ];
  const withImport = (body) => paths(schemaOf(`import lib { prefix l; } ${body}`, { importPaths }));
  t.deepEqual(withImport('leaf x { type l:t; }'), ['m:x']);
  t.deepEqual(withImport('leaf x { type leafref { path /l:c/l:a; } }'), ['lib:c', 'lib:c/a', 'm:x']);
  t.deepEqual(withImport(`augment /l:c { leaf x { ${S} } }`), ['lib:c', 'lib:c/a', 'lib:c/m:x']);
});

test('a single file finds the imports beside it', (t) => {
  const folder = folderWith({
    'm.yang': moduleText('import lib { prefix l; } leaf x { type l:t; }'),
    'LIB/x.txt': '',
    'lib.YANG': moduleText(`typedef t { ${S} }`, 'lib'),
  });
  t.deepEqual(paths(loadSchema({ paths: [join(folder, 'm.yang')] }, ignore)), ['m:x']);
});

test('a module of a NED loads without tailf-common, and tailf:action is an action', (t) => {
  const warnings = [];
  const body = `import tailf-common { prefix tailf; }
    container c { tailf:info "x"; leaf p { type tailf:aes-cfb-128-encrypted-string; }
      tailf:action sync { tailf:actionpoint a; output { leaf result { type boolean; } } } }`;
  const schema = schemaOfFiles({ 'm.yang': moduleText(body, 'm', '1') }, {}, (warning) =>
    warnings.push(warning),
  );
  t.is(nodeAt(schema, 'm:c').content.operation('urn:m', 'sync').output.content.children[0].name, 'result');
  t.regex(warnings.join(), /m\.yang:3: .*has its usual meaning, but takes any text/);
});

test('two modules with one prefix get different ones in replies', (t) => {
  const { modules } = schemaOfFiles({
    'a.yang': 'module a { namespace urn:a; prefix p; }',
    'b.yang': 'module b { namespace urn:b; prefix p; }',
  });
  t.deepEqual(
    modules.all.map(({ prefix }) => prefix),
    ['p', 'p2'],
  );
});

/** Each body is on line 2 of its module. */
const INVALID = [
  [`leef a { ${S} }`, /"leef" is not a YANG keyword; did you mean "leaf"/],
  ['leaf a;', /leaf "a" needs a type/],
  [`leaf a { ${S} ${S} }`, /only one type/],
  [`leaf a { ${S} presence x; }`, /presence is not allowed in leaf/],
  [`leaf a { ${S} config no; }`, /config takes true or false/],
  ['revision 2021-02-30;', /takes a date/],
  [
    'import tailf-ncs { prefix ncs; }',
    /module tailf-ncs is not found.*--yang-path \$NCS_DIR\/src\/ncs\/yang/,
  ],
  ['import m { prefix n; }', /circle/],
  ['leaf a { type strng; }', /did you mean "string"/],
  ['leaf a { type x:t; }', /prefix "x"/],
  ['x:extension;', /prefix "x"/],
  ['typedef a { type b; } typedef b { type a; }', /in terms of itself/],
  [`typedef a { ${S} } container c { typedef a { ${S} } }`, /already defined/],
  ['grouping g { container c { uses g; } }', /uses itself/],
  ['identity a { base b; } identity b { base a; }', /derived from itself/],
  ['feature a { if-feature a; }', /depends on itself/],
  [`leaf a { ${S} } choice c { leaf a { ${S} } }`, /has the name of the leaf/],
  ['container c; choice c;', /has the name of the container/],
  ['leaf a { type int8 { range "1..200"; } }', /allows more than/],
  ['leaf a { type int8 { range "5..1"; } }', /must ascend/],
  ['leaf a { type int8 { length 1; } }', /length does not apply/],
  ['leaf a { type string { pattern "[a"; } }', /not an XML Schema regular expression/],
  ['leaf a { type decimal64; }', /needs a fraction-digits/],
  ['leaf a { type enumeration { enum a { value 1; } enum b { value 1; } } }', /repeats the value 1/],
  ['leaf a { type int8; default 200; }', /default "200" is outside the range/],
  ['typedef t { type int8; default 9; } leaf a { type t { range 1..5; } }', /default "9" is outside/],
  [`leaf a { ${S} default x; mandatory true; }`, /cannot have a default/],
  [`list l { leaf a { ${S} } }`, /needs a key/],
  [`list l { key b; leaf a { ${S} } }`, /key "b" is not a leaf/],
  [`list l { key a; leaf a { ${S} when "1"; } }`, /cannot have a when/],
  [`list l { key a; unique b; leaf a { ${S} } }`, /unique names "b"/],
  [`leaf-list a { ${S} min-elements 3; max-elements 2; }`, /min-elements above/],
  [`container c { config false; leaf a { ${S} config true; } }`, /config true below config false/],
  [`choice c { default b; leaf a { ${S} } }`, /has no case "b"/],
  [`choice c { default a; leaf a { ${S} mandatory true; } }`, /cannot be in a default case/],
  [`leaf a { ${S} must "1 +"; }`, /not valid XPath/],
  ['leaf a { type leafref { path "../b"; } }', /has no target/],
  ['leaf a { type leafref { path "//b"; } }', /must be \/a\/b/],
  ['leaf a { type leafref { path "../a"; } }', /leads back to itself/],
  [`leaf a { type leafref { path "../b"; } } leaf b { ${S} config false; }`, /cannot lead to the state leaf/],
  [`augment /m:none { leaf a { ${S} } }`, /has no target/],
  [`leaf a { ${S} } augment /m:a { leaf b { ${S} } }`, /cannot add a leaf to a leaf/],
  [`grouping g { leaf a { ${S} } } uses g { refine a { presence x; } }`, /cannot have a presence/],
  [`leaf a { ${S} } deviation /m:a { deviate replace { default x; } }`, /no default to replace/],
  ['rpc r { input { container c { action a; } } }', /cannot be inside an rpc/],
  [`typedef t { ${S} status deprecated; } leaf a { type t; }`, /must not refer to the deprecated typedef/],
  [
    `leaf a { type leafref { path ../b; } } leaf b { ${S} status obsolete; }`,
    /must not refer to the obsolete leaf/,
  ],
  [`leaf a { ${S} when "../b"; } leaf b { ${S} when "../a"; }`, /depend on each other/],
  ['rpc r { input { } }', /needs at least one node/],
  ['leaf a { type int8; default 08; }', /default "08" is not an integer/],
  [`leaf a { ${S} must "band(1, 2)"; }`, /no function band/],
  [`leaf a { ${S} } leaf b { type leafref { path "deref(../a)/../a"; } }`, /must be \/a\/b/],
  [`grouping unused { leaf a { type int8; default x; } }`, /default "x"/],
  [`list l { key k; } augment /m:l { leaf k { ${S} } }`, /key "k" must be defined in its list/],
  [`grouping g { list l { key k; } } uses g { augment l { leaf k { ${S} } } }`, /not by an augment/],
  [`list l { key k; leaf k { ${S} status obsolete; } }`, /must not refer to the obsolete leaf k/],
  ...[
    'leaf a { type enumeration { enum x { if-feature f; } } default x; }',
    'leaf-list a { type bits { bit x; bit y { if-feature f; } } default "x y"; }',
    'identity b; identity x { base b; if-feature f; } leaf a { type identityref { base b; } default x; }',
    'typedef t { type enumeration { enum x { if-feature f; } } default x; } leaf a { type t { enum x; } }',
    'leaf a { type union { type int8; type enumeration { enum x { if-feature f; } } } default x; }',
  ].map((body) => [`feature f; ${body}`, /must not depend on an if-feature/]),
  ...['not(f)', 'f and(f)', '(f)or f'].map((expression) => [
    `feature f; container c { if-feature "${expression}"; }`,
    /needs a space/,
  ]),
  ['extension e; m:e x;', /takes no argument/],
  ['extension e { argument a; } m:e;', /needs an argument/],
];

for (const body of [
  `feature f; choice c { default a; case a { if-feature f; leaf a { ${S} } } }`,
  'feature f; leaf a { type enumeration { enum x; enum y { if-feature f; } } default x; }',
  'feature f; feature cannot; container c { if-feature "(not (f)) or (cannot)"; }',
  `list l { status obsolete; key k; leaf k { ${S} status obsolete; } }`,
  `container c; augment /m:c { list l { key k; leaf k { ${S} } } }`,
  `rpc r { input { list l { unique a; leaf a { ${S} } } } }`,
]) {
  test(`accepted: ${body}`, (t) =>
    t.notThrows(() => schemaOfFiles({ 'm.yang': moduleText(body) }, {}, t.fail)));
}

for (const [body, rule] of INVALID) {
  test(`refused with file, line and rule: ${body}`, (t) => {
    const { message } = t.throws(() => schemaOf(body));
    t.regex(message, /m\.yang:2: /);
    t.regex(message, rule);
  });
}

const NSO = 'import tailf-common { prefix tailf; } tailf:export none;';

for (const [body, warning] of [
  ['revision 2020-01-01; revision 2021-01-01;', /newest first/],
  ['import ietf-inet-types { prefix inet; }', /imported but not used/],
  [`leaf a { ${S} must "../typo"; }`, /this must looks for typo/],
  [`choice a { leaf a { ${S} } }`, /has the name of the choice/],
  ['typedef t { type int8; default 9; } typedef u { type t { range 1..5; } }', /inherited default "9"/],
  [`${NSO} leaf a { ${S} when "not(../b)"; } leaf b { ${S} when "not(../a)"; }`, /depend on each other/],
  [`${NSO} leaf a { ${S} must "band(1, 2)"; }`, /cannot be enforced/],
  [`leaf-list a { ${S} max-elements 1; default x; default y; }`, /more defaults than its max-elements/],
  [
    `list l { key k; unique a/input/x; leaf k { ${S} } action a { input { leaf x { ${S} } } } }`,
    /constrains nothing/,
  ],
  [`${NSO} extension e; m:e x;`, /takes no argument/],
]) {
  test(`only a warning: ${body}`, (t) => {
    const warnings = [];
    schemaOfFiles({ 'm.yang': moduleText(body) }, {}, (text) => warnings.push(text));
    t.is(warnings.length, 1);
    t.regex(warnings[0], /m\.yang:2: /);
    t.regex(warnings[0], warning);
  });
}

test('a tailf:action where no action can be is passed over, and one in a case belongs to the parent', (t) => {
  const { root } = schemaOf(
    `${NSO} grouping g { tailf:action a; } uses g; notification n { uses g; } container c { choice h { case k { uses g; } } }`,
  );
  t.deepEqual(
    [root, root.content.children[0]].map(({ content }) => content.operations.length),
    [0, 1],
  );
});

test("a deviation can name its own module's nodes", (t) => {
  const schema = schemaOfFiles({
    'm.yang': moduleText(`list l { key k; leaf k { ${S} } leaf v { ${S} } }`),
    'd.yang': moduleText(
      `import m { prefix m; } augment /m:l { leaf e { ${S} } } deviation /m:l { deviate add { unique "d:e v"; } }`,
      'd',
    ),
  });
  t.deepEqual(nodeAt(schema, 'm:l').uniques[0].leaves.map(pathOf), ['m:l/d:e', 'm:l/v']);
});

test('an augment of another module needs a when of its own to add a mandatory node', (t) => {
  const load = (content) =>
    schemaOfFiles({
      'm.yang': moduleText('container c;'),
      'a.yang': moduleText(`import m { prefix m; } augment /m:c { ${content} }`, 'a'),
    });
  t.notThrows(() => load(`when "1"; leaf a { ${S} mandatory true; }`));
  t.throws(() => load(`leaf a { when "1"; ${S} mandatory true; }`), { message: /needs a when/ });
});

test('a mandatory node cannot reach another module through a chain of augments', (t) => {
  const load = (first) =>
    schemaOfFiles({
      'm.yang': moduleText('container c;'),
      'a.yang': moduleText(
        `import m { prefix m; } augment /m:c { ${first} } augment /m:c/a:d/a:e { leaf x { ${S} mandatory true; } }`,
        'a',
      ),
    });
  t.throws(() => load('container d { container e; }'), { message: /needs a when/ });
  t.notThrows(() => load('when "1"; container d { container e; }'));
  t.notThrows(() => load('container d { presence on; container e; }'));
  t.notThrows(() => load('container d { config false; container e; }'));
});

test('only a YANG 1.0 module can leave it to a submodule to include another', (t) => {
  const load = (version, includes) =>
    schemaOfFiles({
      'm.yang': moduleText(includes, 'm', version),
      's1.yang': `submodule s1 { yang-version ${version}; belongs-to m { prefix m; } include s2; }`,
      's2.yang': `submodule s2 { yang-version ${version}; belongs-to m { prefix m; } }`,
    });
  t.throws(() => load('1.1', 'include s1;'), { message: /s1\.yang:1: module m must include s2 too/ });
  t.notThrows(() => load('1.1', 'include s1; include s2;'));
  t.notThrows(() => load('1', 'include s1;'));
});

test("OpenConfig's anchors are anchors, and nobody else's", (t) => {
  const parse = (name) => {
    const { root, modules } = schemaOfFiles({
      [`${name}.yang`]: moduleText("leaf a { type string { pattern '^a$|^b$'; } }", name),
    });
    return root.content.children[0].type.parse('b', modules.canonical);
  };
  t.deepEqual([parse('openconfig-x'), typeof parse('other')], ['b', 'object']);
});

test('YANG 1.1 statements are refused in a 1.0 module', (t) => {
  for (const body of [
    'anydata a;',
    'container c { action a; }',
    'feature f; container c { if-feature "not f"; }',
  ]) {
    t.throws(() => schemaOfFiles({ 'm.yang': moduleText(body, 'm', '1') }), {
      message: /needs yang-version 1\.1/,
    });
  }
});

test('all the errors of a stage are reported together', (t) => {
  t.is(t.throws(() => schemaOf('leaf a { type x; }\nleaf b { type y; }')).errors.length, 2);
});

/** Containers `a` and `b` with the same content, and `extra` beside them. */
const twice = (content, extra = '') =>
  `grouping g { ${content} } container a { uses g; } container b { uses g; } ${extra}`;

test('a schema of a quarter of a million nodes validates a change with little of it built', (t) => {
  const levels = Array.from(
    { length: 16 },
    (_, n) => `grouping g${n + 1} { container l { uses g${n}; } container r { uses g${n}; } }`,
  );
  const schema = schemaOf(
    `grouping g0 { leaf x { type int8; default 3; } leaf y { ${S} } } ${levels.join(' ')}
     container top { uses g16; } leaf name { ${S} mandatory true; }`,
  );
  const tree = treeOf(schema, `<top>${'<r>'.repeat(16)}<y>1</y>${'</r>'.repeat(16)}</top>`);
  t.deepEqual(summarize(atOnce(validateTree(schema, tree))), ['missing-element /m:name']);
  const built = descendantsOf(
    schema.root,
    (node) => (node.kind === 'root' ? node.content : node.filled)?.children ?? [],
  );
  t.is(built.length, 2 + 17 * 2);
  t.deepEqual(built.find(({ name }) => name === 'x').defaults, ['3']);
});

for (const [body, message] of [
  [twice('container c { leaf x { type int8; default 300; } }'), /default "300"/],
  [twice(`container c { leaf x { ${S} } leaf x { ${S} } }`), /has the name of/],
  [
    `grouping g { container c { list l { leaf k { ${S} } } } } container a { config false; uses g; } container b { uses g; }`,
    /needs a key/,
  ],
  [
    twice(`container c { leaf x { ${S} config true; } }`, 'deviation /b { deviate add { config false; } }'),
    /cannot be config true/,
  ],
  [
    twice(
      'container c { leaf x { type int8; default 300; } }',
      'deviation /a/c/x { deviate not-supported; }',
    ),
    /default "300"/,
  ],
]) {
  test(`an error in repeated content is found at the start: ${body}`, (t) => {
    t.throws(() => schemaOf(body), { message });
  });
}

test('a change of one use of a grouping leaves the others as they are', (t) => {
  const schema = schemaOf(
    twice(`container c { leaf x { ${S} } }`, `augment /b/c { leaf y { ${S} mandatory true; } }`),
  );
  t.deepEqual(paths(schema), ['m:a', 'm:a/c', 'm:a/c/x', 'm:b', 'm:b/c', 'm:b/c/x', 'm:b/c/y']);
  t.deepEqual(summarize(atOnce(validateTree(schema, treeOf(schema, '')))), ['missing-element /m:b/c/y']);
});

test('constraints reach into content that is built on first use', (t) => {
  const schema = schemaOf(
    twice(
      `container c { leaf x { ${S} } }`,
      `list l { key k; unique c/x; leaf k { ${S} } uses g; } leaf r { type leafref { path /b/c/x; } }`,
    ),
  );
  const entry = (key) => `<l><k>${key}</k><c><x>1</x></c></l>`;
  const errors = atOnce(validateTree(schema, treeOf(schema, `${entry(1)}${entry(2)}<r>1</r>`)));
  t.deepEqual(
    [...new Set(errors.map(({ details }) => details.appTag))],
    ['data-not-unique', 'instance-required'],
  );
});

test('modules that have passed their checks give the same warnings again, and changed ones are checked anew', (t) => {
  const text = (value) =>
    moduleText(`container c { leaf x { type int8; default ${value}; } } leaf y { ${S} must "../z"; }`);
  const folder = folderWith({ 'm.yang': text(3) });
  const load = (earlier) => {
    const [checked, warnings] = [new CheckedModules(earlier), []];
    loadSchema({ paths: [folder], checked }, (warning) => warnings.push(warning));
    return { results: checked.current, warnings };
  };
  const first = load();
  t.regex(first.warnings.join(), /looks for z/);
  t.deepEqual(load(first.results), first);
  const withoutWarnings = Object.fromEntries(Object.keys(first.results).map((digest) => [digest, []]));
  t.deepEqual(load(withoutWarnings).warnings, [], 'the condition is not analysed again');
  writeFileSync(join(folder, 'm.yang'), text(300));
  t.throws(() => load(first.results), { message: /default "300"/ });
});
