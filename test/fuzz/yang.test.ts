import { strictEqual } from 'node:assert';
import { readFileSync } from 'node:fs';
import test from 'ava';
import fc from 'fast-check';
import { setLimit } from '../../src/common/limits.js';
import { atOnce } from '../../src/common/work.js';
import { editTree } from '../../src/data/edit/edit-tree.js';
import { editAt } from '../../src/data/edit/edit.js';
import { writeXml } from '../../src/data/encoding/write-xml.js';
import { openTree } from '../../src/data/tree/accessible-tree.js';
import { EMPTY } from '../../src/data/tree/tree.js';
import { validateTree } from '../../src/data/validate/validate.js';
import { NamespaceScope } from '../../src/xml/namespaces.js';
import { loadSchema } from '../../src/yang/load.js';
import { descendantsOf, keyLeavesOf, lineageOf } from '../../src/yang/nodes.js';
import { GRAMMAR } from '../../src/yang/source/grammar.js';
import { parseYang } from '../../src/yang/source/parser.js';
import { model } from '../support/files.js';
import { fuzz, mutated, oneOf, several, text, unlessRefused } from '../support/fuzz.js';
import { ignore, moduleText } from '../support/schemas.js';
import { xpathOver } from '../support/xpath-grammar.js';

setLimit('schema-nodes', '20000');
setLimit('xpath-steps', '100000');

// Few names, so that references find a target, and often their own source.
const name = oneOf('a b c d e');
const path = fc.array(name, { minLength: 1, maxLength: 2 }).map((names) => names.join('/'));
const condition = xpathOver(['a', 'b', 'c', 'k']).value.map((each) =>
  JSON.stringify(each.replaceAll('at:', '')),
);
const rarely = (part) => fc.oneof({ arbitrary: fc.constant(''), weight: 7 }, part);
const bounds = oneOf(['1..5', 'min..max', '0|2..max', '5..1', '-1', '1.5', '99999999999999999999999']);
const literal = oneOf(['1', '1', 'a', 'true', '""', 'm:a', '0x1', '/m:a']);

const { body } = fc.letrec((tie) => {
  const [type, nodes] = [tie('type'), tie('nodes')];
  const common = rarely(
    fc.oneof(
      text`when ${condition};`,
      text`if-feature "${oneOf(['f', 'not f', 'f or (g and f)'])}";`,
      oneOf(['config false;', 'status obsolete;']),
    ),
  );
  const must = rarely(text`must ${condition};`);
  const change = fc.oneof(
    text`default ${literal};`,
    oneOf(['mandatory true;', 'config false;', 'min-elements 1;', 'max-elements 1;']),
  );
  return {
    type: fc.oneof(
      { maxDepth: 2 },
      {
        arbitrary: oneOf([
          'type string;',
          'type int8;',
          'type t;',
          'type boolean;',
          'type empty;',
          'type instance-identifier;',
        ]),
        weight: 8,
      },
      text`type leafref { path "${oneOf('/ ../ ../../')}${path}${rarely(text`[k = current()/../${name}]/k`)}"; }`,
      text`type ${oneOf('int8 uint64 t')} { range "${bounds}"; }`,
      text`type string { length "${bounds}"; pattern '${oneOf('1 (a+)+ [ .*')}'; }`,
      oneOf([
        'type identityref { base a; }',
        'type enumeration { enum a; enum 1 { value 2147483647; } }',
        'type bits { bit a; }',
        'type decimal64 { fraction-digits 18; }',
      ]),
      text`type union { ${type} ${type} }`,
    ),
    node: fc.oneof(
      { maxDepth: 3 },
      { arbitrary: text`leaf ${name} { ${type} ${common} ${must} ${rarely(change)} }`, weight: 3 },
      text`leaf-list ${name} { ${type} ${common} ${rarely(change)} }`,
      text`container ${name} { ${common} ${must} ${rarely(fc.constant('presence p;'))} ${nodes} }`,
      text`list ${name} { key k; leaf k { ${type} } ${rarely(text`unique "${path}";`)} ${common} ${nodes} }`,
      text`choice ${name} { ${rarely(text`default ${name};`)} ${common} case ${name} { ${nodes} } ${rarely(tie('node'))} }`,
      text`uses ${oneOf('g g h')} { ${rarely(text`refine ${path} { ${change} }`)} ${rarely(text`augment ${path} { ${nodes} }`)} }`,
      text`container ${name} { anydata z; action ${name} { input { leaf k { ${type} } ${nodes} } } notification n { ${nodes} } }`,
    ),
    nodes: several(tie('node'), 2),
    body: text`feature f; feature g { ${rarely(text`if-feature ${oneOf('f g')};`)} }
      identity a; identity b { base ${oneOf('a a a a a b')}; }
      typedef t { ${fc.oneof(fc.constant('type int8;'), type)} ${rarely(text`default ${literal};`)} }
      grouping g { leaf x { ${type} } ${rarely(nodes)} } grouping h { container y { uses g; } }
      ${nodes} ${rarely(text`augment /${path} { ${common} ${nodes} }`)}
      ${rarely(text`deviation /${path} { deviate ${fc.oneof(fc.constant('not-supported;'), text`${oneOf('add replace delete')} { ${fc.oneof(change, type)} }`)} }`)}`,
  };
});

const modules = body.map((each) => moduleText(each));
const models = oneOf(
  ['all-types', 'bench-fabric', 'wire-cases'].map((each) => readFileSync(model(each), 'utf8')),
);

/** Modules that are accepted must also be fit for use: each leaf is set, validated and written. */
function checkModule(source) {
  const ned = { modules: ['m.yang'], others: [], contents: new Map([['m.yang', Buffer.from(source)]]) };
  const schema = unlessRefused(() => loadSchema({ paths: [], ned }, ignore));
  if (!schema) return false;
  const stepTo = (node) => ({ schema: node, keys: keyLeavesOf(node).map(() => '1') });
  const takesOne = (node) => node.type.parse('1', schema.modules.xmlContext(NamespaceScope.initial)) === '1';
  const edits = descendantsOf(schema.root)
    .filter((node) => node.kind === 'leaf' && node.config && !node.isKey && node.slot >= 0)
    .filter((leaf) => [leaf, ...lineageOf(leaf).flatMap(keyLeavesOf)].every(takesOne))
    .map((leaf) => editAt(lineageOf(leaf).map(stepTo), 'merge', '1'));
  unlessRefused(() => {
    const { tree } = atOnce(editTree(schema, EMPTY, edits, 'merge'));
    for (const each of [EMPTY, tree]) atOnce(validateTree(schema, each));
    Array.from(writeXml(openTree(schema, tree, { withState: true }), undefined, 'report-all'));
  });
  return true;
}

test('a module that follows the grammar is refused, or can be used', (t) => {
  fuzz(t, 500, modules, checkModule);
});

test('so is a damaged module', (t) => {
  const words = [
    '/*',
    '*/',
    '//',
    '" + "',
    'container a {',
    'not ',
    '../',
    'uses g;',
    ...[...GRAMMAR.keys()].map((each) => ` ${each} a;`),
  ];
  fuzz(t, 500, mutated(fc.oneof(modules, models), words), checkModule, 100);
});

test('so is a module in which statements have moved, or have the arguments of others', (t) => {
  const moves = fc.array(fc.tuple(fc.boolean(), fc.noBias(fc.nat()), fc.noBias(fc.nat())), {
    minLength: 1,
    maxLength: 2,
  });
  const print = ({ keyword, hasArgument, argument, children }) =>
    `${keyword} ${hasArgument ? JSON.stringify(argument) : ''} { ${children.map(print).join('\n')} }`;
  fuzz(
    t,
    500,
    fc.tuple(fc.oneof(modules, models), moves),
    ([source, changes]) => {
      const root = parseYang(source, 'm.yang');
      const all = [];
      root.walk((statement) => all.push(statement));
      for (const [isCopy, ...places] of changes) {
        const [from, to] = places.map((place) => all[place % all.length]);
        if (isCopy) {
          to.children = [...to.children, parseYang(`module m { ${print(from)} }`, 'm.yang').children[0]];
        } else to.argument = from.argument;
      }
      return checkModule(print(root));
    },
    50,
  );
});

test('a quoted argument is read as it was written', (t) => {
  fuzz(t, 300, several(oneOf([...' \t\n"\'\\{};+é', '//', '/*']), 12), (argument) => {
    strictEqual(parseYang(`module ${JSON.stringify(argument)};`, 'm.yang').argument, argument);
    return true;
  });
});
