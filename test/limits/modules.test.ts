import test from 'ava';
import { UserError } from '../../src/common/errors.js';
import { atOnce } from '../../src/common/work.js';
import { EMPTY } from '../../src/data/tree/tree.js';
import { validateTree } from '../../src/data/validate/validate.js';
import { withLimits } from '../support/limits.js';
import { schemaOf } from '../support/schemas.js';

const chain = (length, link) => Array.from({ length }, (_, index) => link(index, index + 1)).join('\n');
const leafref = (to) => `type leafref { path "../l${to}"; }`;
const TOO_LONG = /too long to follow/;
const TOO_MANY = /expand to more than 5,000,000 nodes \(--limit schema-nodes\)/;

const REFUSED = {
  'groupings that double': [
    `${chain(60, (i, j) => `grouping g${i} { container a { uses g${j}; } container b { uses g${j}; } }`)} grouping g60; uses g0;`,
    TOO_MANY,
  ],
  'groupings that double and hold nothing': [
    `${chain(60, (i, j) => `grouping g${i} { uses g${j}; uses g${j}; }`)} grouping g60; uses g0;`,
    TOO_MANY,
  ],
  'nesting by way of augments': [
    `container c; ${chain(260, (_, j) => `augment ${'/c'.repeat(j)} { container c; }`)}`,
    /nested more than 256 deep \(--limit nesting\)/,
  ],
  'leafrefs that double': [
    `${chain(60, (i, j) => `leaf l${i} { type union { ${leafref(j)} ${leafref(j)} } }`)} leaf l60 { type int8; }`,
    /lead to more than 1000 types/,
  ],
  'a long line of identities': [
    `identity i0; ${chain(258, (i, j) => `identity i${j} { base i${i}; }`)}`,
    /derived from more than 256 others/,
  ],
  'a long line of typedefs': [
    `${chain(20_000, (i, j) => `typedef t${i} { type t${j}; }`)} typedef t20000 { type int8; }`,
    TOO_LONG,
  ],
  'endless parentheses in an if-feature': [
    `feature f; anydata a { if-feature "${'('.repeat(20_000)}f${')'.repeat(20_000)}"; }`,
    TOO_LONG,
  ],
  'key predicates within key predicates': [
    `list l { key k; leaf k { type string; } must "${'/l[k = '.repeat(60)}current()${']/k'.repeat(60)}"; }`,
    /this must takes more than 100,000 steps \(--limit xpath-steps\)/,
  ],
};

for (const [name, [body, message]] of Object.entries(REFUSED)) {
  test.serial(`a module is refused for ${name}`, (t) => {
    withLimits(t, { 'xpath-steps': '100000' });
    t.throws(() => schemaOf(body), { instanceOf: UserError, message });
  });
}

test('unions that double have each member once', (t) => {
  const typedefs = chain(60, (i, j) => `typedef t${i} { type union { type t${j}; type t${j}; } }`);
  const { root } = schemaOf(`${typedefs} typedef t60 { type int8; } leaf a { type t0; }`);
  t.is(root.content.children[0].type.members().length, 1);
});

test.serial('the conditions that a condition leads to spend from its budget', (t) => {
  withLimits(t, { 'xpath-steps': '100000' });
  const leaves = chain(40, (i, j) => `leaf l${i} { when "../l${j} and ../l${j}"; type int8; default 1; }`);
  const schema = schemaOf(`${leaves} leaf l40 { type int8; default 1; } container c { must "../l0"; }`);
  t.throws(() => atOnce(validateTree(schema, EMPTY)), { message: /takes more than 100,000 steps/ });
});
