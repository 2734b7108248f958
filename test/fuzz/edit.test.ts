import { deepStrictEqual, strictEqual } from 'node:assert';
import test from 'ava';
import fc from 'fast-check';
import { atOnce } from '../../src/common/work.js';
import { completeTree } from '../../src/data/edit/apply-edit.js';
import { editTree } from '../../src/data/edit/edit-tree.js';
import { parseJson } from '../../src/data/encoding/json-syntax.js';
import { readJson } from '../../src/data/encoding/read-json.js';
import { JsonWriter } from '../../src/data/encoding/write-json.js';
import { parseYaml } from '../../src/data/files/yaml-syntax.js';
import { ConfigParameter, MessageReader } from '../../src/netconf/message-reader.js';
import { rpcError } from '../../src/netconf/reply.js';
import { descend } from '../../src/xml/element.js';
import { childrenOf, isInner } from '../../src/yang/nodes.js';
import { edits, grown, schema } from '../support/all-types.js';
import { editConfig, rpc } from '../support/client.js';
import { cut, cuts, fuzz, mutated, oneOf, several, text, unlessRefused } from '../support/fuzz.js';
import { treeOf, xmlOf } from '../support/schemas.js';
import { parseXml } from '../support/xml.js';

const trees = edits.map(grown);
const ATTRIBUTES = [
  ...'merge replace create delete remove none'.split(' ').map((name) => ` nc:operation="${name}"`),
  ...'first last before after'.split(' ').map((where) => ` y:insert="${where}"`),
  ` y:insert="after" y:key="[at:name='a']"`,
  ' y:insert="before" y:value="1"',
  ' y:key="["',
  ' xmlns=""',
  ' xmlns:at="urn:other"',
  ' xml:lang="en"',
];
const MARKUP = [
  '<!---->',
  '<![CDATA[<]]>',
  '<?a?>',
  '&amp;',
  '&#13;',
  '&#0;',
  '&#xfffe;',
  '&x;',
  '<a>',
  '</a>',
  '<a/>',
];
const VALUES = {
  int8: '1 2 +01 -128 128',
  uint64: '0 -0 18446744073709551615 18446744073709551616',
  decimal64: '1 -0.0 1.50 .5 1.234',
  boolean: 'true false',
  enumeration: 'red green',
  bits: 'a b a&#9;b a&#32;a',
  binary: 'AAEC AA== AB== A',
  identityref: 'cat at:dog at:animal nc:cat',
  'instance-identifier': `/at:values/at:text /at:rule[at:name='a'] /at:rule[1] /at:values/at:numbers[.="01"]`,
  union: '7 at:cat true 192.0.2.1 ::FFFF:1.2.3.4 fe80::1%é',
  string: 'a b &#32;a&#13; &lt;&quot;&apos; 🙂',
};

/** Elements that follow the schema, with any edit attributes, and values that are mostly right. */
function elementOf(node) {
  const attribute = fc.oneof({ arbitrary: fc.constant(''), weight: 6 }, oneOf(ATTRIBUTES));
  const name = fc.constant(node.name);
  return text`<${name}${attribute}>${contentOf(node)}</${name}>`;
}

function contentOf(node) {
  if (node.kind === 'anydata') {
    return several(
      text`<x${oneOf(['', ...ATTRIBUTES])}>${oneOf([...MARKUP, 'at:cat', '<at:y/>', ' '])}</x>`,
      3,
    );
  }
  if (!isInner(node)) return oneOf(VALUES[node.type.builtIn] ?? '');
  const others = childrenOf(node).filter(({ isKey }) => !isKey);
  const parts = [
    ...(node.keys ?? []).map(elementOf),
    several(fc.oneof(fc.constant(' '), ...others.map(elementOf)), 4),
  ];
  return fc.tuple(...parts).map((each) => each.join(''));
}

const request = (config) =>
  rpc(editConfig('running', config))
    .replace(
      '<config>',
      '<nc:config xmlns="urn:all-types" xmlns:at="urn:all-types" xmlns:y="urn:ietf:params:xml:ns:yang:1">',
    )
    .replace('</config>', '</nc:config>');

/** What a request makes of a tree. */
function outcomeOf(pieces, before) {
  const reader = new MessageReader(schema, 'message-size');
  for (const piece of pieces) reader.write(piece);
  const { root, error } = reader.end();
  if (error) return { errors: [error] };
  const [config] = descend(root, 'edit-config/config');
  if (!(config instanceof ConfigParameter)) return { errors: [] };
  const { document } = config.reader;
  const { tree, errors } = atOnce(editTree(schema, before, document.edits, 'merge'));
  return { xml: xmlOf(schema, tree), errors: [...document.errors, ...errors] };
}

function checkRequest([message, before, places]) {
  const bytes = Buffer.from(message);
  const { xml, errors } = outcomeOf([bytes], before);
  const split = outcomeOf(cut(bytes, places), before);
  const tagsOf = (all) => all.map(({ tag }) => tag);
  deepStrictEqual([split.xml, tagsOf(split.errors)], [xml, tagsOf(errors)]);
  for (const error of errors.slice(0, 5)) {
    strictEqual(parseXml(rpcError(error)).value('error-tag'), error.tag);
  }
  if (xml === undefined) return false;
  strictEqual(xmlOf(schema, treeOf(schema, xml)), xml);
  return errors.length === 0;
}

const generated = contentOf(schema.root);

test('an edit that follows the schema is refused in well-formed XML, or gives data that reads back', (t) => {
  fuzz(t, 400, fc.tuple(generated.map(request), trees, cuts), checkRequest);
});

test('so is a damaged edit, however its bytes are split', (t) => {
  const valid = fc.oneof(
    generated,
    trees.map((tree) => xmlOf(schema, tree)),
  );
  const words = [...MARKUP, ...ATTRIBUTES];
  const messages = fc.oneof(mutated(valid, words).map(request), mutated(valid.map(request), words));
  fuzz(t, 600, fc.tuple(messages, trees, cuts), checkRequest, 100);
});

const jsonOf = (tree) => JSON.stringify(atOnce(new JsonWriter(schema.modules).branch(schema.root, tree)));

for (const [name, parse, words] of [
  [
    'JSON',
    (text) => atOnce(parseJson(text)),
    ['null', '[null]', '{}', '"@":{},', '"a":', '\\u0000', '\\ud800', '1.5e3'],
  ],
  [
    'YAML',
    parseYaml,
    ['&a ', '*a ', '\n- ', '\n  a: ', '? ', '!!set ', '!!binary ', '|\n', '\n---\n', '<<: ', '#'],
  ],
]) {
  test(`damaged ${name} is refused, or gives data that reads back`, (t) => {
    fuzz(
      t,
      400,
      mutated(trees.map(jsonOf), words),
      (input) => {
        const tree = unlessRefused(() =>
          atOnce(completeTree(atOnce(readJson(parse(input), schema.modules, schema.root)))),
        );
        if (!tree) return false;
        const xml = xmlOf(schema, tree);
        strictEqual(xmlOf(schema, treeOf(schema, xml)), xml);
        return true;
      },
      100,
    );
  });
}
