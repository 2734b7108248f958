import test from 'ava';
import { atOnce } from '../../src/common/work.js';
import { validateTree } from '../../src/data/validate/validate.js';
import { fileWith } from '../support/files.js';
import { run } from '../support/lab.js';
import { testWith } from '../support/programs.js';
import { moduleText, schemaOf, summarize, treeOf } from '../support/schemas.js';

const I = 'type int8;';
const MUST = 'operation-failed must-violation';
const DANGLING = 'data-missing instance-required';
const l = (key, rest = '') => `<l><k>${key}</k>${rest}</l>`;

/** Title, the content of the presence container `c`, and for each configuration of it the errors. */
const CASES = [
  [
    'a mandatory leaf is required through non-presence containers only',
    `container np { leaf a { ${I} mandatory true; } } container p { presence x; leaf b { ${I} mandatory true; } }`,
    {
      '': ['missing-element /m:c/np/a'],
      '<np><a>1</a></np>': [],
      '<np><a>1</a></np><p/>': ['missing-element /m:c/p/b'],
    },
  ],
  [
    'a mandatory leaf is required only in the case in use',
    `choice h { case x { leaf a { ${I} } leaf b { ${I} mandatory true; } } leaf d { ${I} } }`,
    { '': [], '<d>1</d>': [], '<a>1</a>': ['missing-element /m:c/b'] },
  ],
  [
    'a mandatory leaf is required only where its when is true',
    `leaf a { ${I} } leaf b { when "../a = 1"; ${I} mandatory true; }`,
    { '<a>2</a>': [], '<a>1</a>': ['missing-element /m:c/b'], '<b>1</b>': ['unknown-element /m:c/b'] },
  ],
  [
    'a mandatory choice needs a case',
    `choice h { mandatory true; leaf a { ${I} } leaf b { ${I} } }`,
    { '': ['data-missing missing-choice /m:c'], '<b>1</b>': [] },
  ],
  [
    'element counts',
    `leaf-list a { ${I} min-elements 1; max-elements 2; }`,
    {
      '': ['operation-failed too-few-elements /m:c/a'],
      '<a>1</a>': [],
      '<a>1</a><a>2</a><a>3</a>': ['operation-failed too-many-elements /m:c/a'],
    },
  ],
  [
    'unique counts defaults, and skips entries that lack a leaf',
    `list l { key k; unique "a n/b"; leaf k { ${I} } leaf a { ${I} } container n { leaf b { ${I} default 0; } } }`,
    {
      [l(1) + l(2)]: [],
      [l(1, '<a>1</a>') + l(2, '<a>1</a><n><b>1</b></n>')]: [],
      [l(1, '<a>1</a>') + l(2, '<a>1</a><n><b>0</b></n>')]: [1, 2].map(
        (key) => `operation-failed data-not-unique /m:c/l[k='${key}']`,
      ),
    },
  ],
  [
    'must sees defaults, and holds for them too',
    `leaf a { ${I} default 5; must ". > ../b"; } leaf b { ${I} default 1; }`,
    { '': [], '<b>5</b>': [`${MUST} /m:c/a`], '<a>1</a>': [`${MUST} /m:c/a`] },
  ],
  [
    'a default is in effect only in the case in use',
    `must "count(a | b) = 1"; choice h { default x; case x { leaf a { ${I} default 1; } } case y { leaf b { ${I} default 1; } leaf d { ${I} } } leaf e { ${I} } }`,
    { '': [], '<d>1</d>': [], '<e>1</e>': [`${MUST} /m:c`] },
  ],
  [
    'a default is in effect only where its when is true',
    `must "not(b)"; leaf a { ${I} } leaf b { when "../a"; ${I} default 1; }`,
    { '': [], '<a>1</a>': [`${MUST} /m:c`] },
  ],
  [
    'the when of a uses has the parent as its context',
    `grouping g { leaf b { ${I} } } leaf a { ${I} } uses g { when "a = 1"; }`,
    { '<a>1</a><b>1</b>': [], '<a>2</a><b>1</b>': ['unknown-element /m:c/b'] },
  ],
  [
    'a leafref follows its predicates',
    `list l { key k; leaf k { ${I} } leaf-list v { ${I} } } leaf a { ${I} } leaf r { type leafref { path "../l[k = current()/../a]/v"; } }`,
    {
      [`${l(1, '<v>5</v>')}<a>1</a><r>5</r>`]: [],
      [`${l(1, '<v>5</v>') + l(2)}<a>2</a><r>5</r>`]: [`${DANGLING} /m:c/r`],
    },
  ],
  [
    'require-instance false lets a leafref dangle',
    `leaf a { ${I} } leaf r { type leafref { path ../a; require-instance false; } }`,
    { '<r>1</r>': [] },
  ],
  [
    'a union falls back from a dangling leafref',
    `leaf a { ${I} } leaf r { type union { type leafref { path ../a; } type int8 { range 7; } } }`,
    { '<r>7</r>': [], '<a>1</a><r>1</r>': [], '<r>1</r>': [`${DANGLING} /m:c/r`] },
  ],
  [
    'an instance-identifier needs its node',
    `list l { key k; leaf k { ${I} } } leaf r { type instance-identifier; }`,
    {
      [`${l(1)}<r xmlns:p="urn:m">/p:c/p:l[p:k='1']</r>`]: [],
      [`<r xmlns:p="urn:m">/p:c/p:l[p:k='1']</r>`]: [`${DANGLING} /m:c/r`],
    },
  ],
  [
    'deref() leads to the target',
    `list l { key k; leaf k { ${I} } leaf v { ${I} } } leaf r { type leafref { path ../l/k; } must "deref(.)/../v = 1"; }`,
    { [`${l(1, '<v>1</v>')}<r>1</r>`]: [], [`${l(1, '<v>1</v>') + l(2)}<r>2</r>`]: [`${MUST} /m:c/r`] },
  ],
  [
    'identities compare with or without their prefix',
    `leaf a { type identityref { base animal; } must ". = 'm:cat' and . = 'cat'"; }`,
    { '<a>cat</a>': [], '<a>lion</a>': [`${MUST} /m:c/a`] },
  ],
  [
    'derived-from() leaves out the base itself',
    `leaf a { type identityref { base animal; } must "derived-from(., 'cat')"; } leaf b { type identityref { base animal; } must "derived-from-or-self(., 'm:cat')"; }`,
    { '<a>lion</a><b>cat</b>': [], '<a>cat</a>': [`${MUST} /m:c/a`] },
  ],
  [
    'enum-value(), bit-is-set() and re-match()',
    `must "enum-value(e) = 6 and bit-is-set(b, 'x') and re-match(s, '[0-9]+')"; leaf e { type enumeration { enum p { value 5; } enum q; } } leaf b { type bits { bit x; bit y; } } leaf s { type string; }`,
    {
      '<e>q</e><b>y x</b><s>12</s>': [],
      '<e>p</e><b>x</b><s>1</s>': [`${MUST} /m:c`],
      '<e>q</e><b>y</b><s>1</s>': [`${MUST} /m:c`],
      '<e>q</e><b>x</b><s>1a</s>': [`${MUST} /m:c`],
    },
  ],
];

const bodyOf = (content) =>
  `identity animal; identity cat { base animal; } identity lion { base cat; } container c { presence x; ${content} }`;

for (const [title, content, configurations] of CASES) {
  test(title, (t) => {
    const schema = schemaOf(bodyOf(content));
    for (const [xml, expected] of Object.entries(configurations)) {
      t.deepEqual(summarize(atOnce(validateTree(schema, treeOf(schema, `<c>${xml}</c>`)))), expected, xml);
    }
  });
}

testWith('libyang2-tools')('yanglint gives the same verdicts', async (t) => {
  for (const [title, content, configurations] of CASES) {
    const module = fileWith('m.yang', moduleText(bodyOf(content)));
    for (const [xml, expected] of Object.entries(configurations)) {
      const { status, stderr } = await run('yanglint', [
        '-t',
        'config',
        module,
        fileWith('c.xml', `<c xmlns="urn:m">${xml}</c>`),
      ]);
      t.is(status === 0, expected.length === 0, `${title}: ${xml}: ${stderr}`);
    }
  }
});

test('a when sees its own node as an empty dummy', (t) => {
  const schema = schemaOf(`leaf-list a { ${I} when "count(../a) = 1 and . = ''"; }`);
  t.deepEqual(atOnce(validateTree(schema, treeOf(schema, '<a>1</a><a>2</a>'))), []);
});

test('a must brings its own message and app-tag', (t) => {
  const schema = schemaOf(`leaf a { ${I} must ". = 1" { error-message "Only 1."; error-app-tag not-one; } }`);
  t.like(atOnce(validateTree(schema, treeOf(schema, '<a>2</a>')))[0], {
    message: 'Only 1.',
    details: { appTag: 'not-one' },
  });
});

test("NSO's deref() in a path picks the entry that another leafref names", (t) => {
  const schema =
    schemaOf(`import tailf-common { prefix tailf; } list l { key k; leaf k { ${I} } leaf-list v { ${I} } }
    container c { leaf a { type leafref { path /l/k; } } leaf r { type leafref { path "deref(../a)/../v"; } } }`);
  const errorsWith = (key) =>
    summarize(
      atOnce(validateTree(schema, treeOf(schema, `${l(1, '<v>5</v>') + l(2)}<c><a>${key}</a><r>5</r></c>`))),
    );
  t.deepEqual([errorsWith(1), errorsWith(2)], [[], [`${DANGLING} /m:c/r`]]);
});
