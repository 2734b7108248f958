import test from 'ava';
import fc from 'fast-check';
import { atOnce } from '../../src/common/work.js';
import { diffTrees } from '../../src/data/diff/diff.js';
import { completeTree } from '../../src/data/edit/apply-edit.js';
import { parseJson } from '../../src/data/encoding/json-syntax.js';
import { readJson } from '../../src/data/encoding/read-json.js';
import { JsonWriter } from '../../src/data/encoding/write-json.js';
import { edits, grown, schema } from '../support/all-types.js';
import { runs } from '../support/random-edits.js';
import { plain, schemaOf, treeOf, xmlOf } from '../support/schemas.js';
import { parseXml } from '../support/xml.js';

const jsonOf = (tree) => atOnce(new JsonWriter(schema.modules).branch(schema.root, tree));
const fromJson = (text) =>
  atOnce(completeTree(atOnce(readJson(atOnce(parseJson(text)), schema.modules, schema.root))));
const survives = (trip) => (list) =>
  atOnce(diffTrees(schema.root, grown(list), trip(grown(list)))).length === 0;

test('a tree survives the round trip through XML', (t) => {
  const trip = (tree) => treeOf(schema, parseXml(`<x>${xmlOf(schema, tree)}</x>`).xml.slice(3, -4));
  t.notThrows(() => fc.assert(fc.property(edits, survives(trip)), runs(300)));
});

test('a tree survives the round trip through JSON', (t) => {
  t.notThrows(() =>
    fc.assert(
      fc.property(
        edits,
        survives((tree) => fromJson(JSON.stringify(jsonOf(tree)))),
      ),
      runs(300),
    ),
  );
});

test('JSON has the types of RFC 7951', (t) => {
  const xml =
    '<values><small>1</small><large>2</large><decimal>3</decimal><flag>true</flag><marker/><pet>cat</pet><mixed>4</mixed><numbers>5</numbers></values>';
  t.deepEqual(jsonOf(treeOf(schema, xml)), {
    'all-types:values': {
      small: 1,
      large: '2',
      decimal: '3.0',
      flag: true,
      marker: [null],
      pet: 'all-types:cat',
      mixed: 4,
      numbers: [5],
    },
  });
});

test('a large number in JSON keeps every digit', (t) => {
  t.is(
    plain(xmlOf(schema, fromJson('{"values": {"large": 18446744073709551615}}'))),
    '<values><large>18446744073709551615</large></values>',
  );
});

test('entries come in key order, numbers by value', (t) => {
  const tree = treeOf(
    schema,
    `<values>${[10, -3, 9].map((n) => `<numbers>${n}</numbers>`).join('')}</values>`,
  );
  t.deepEqual(jsonOf(tree)['all-types:values'].numbers, [-3, 9, 10]);
});

test('anydata keeps its attributes, its mixed content and the prefixes that it uses', (t) => {
  const tree = treeOf(
    schema,
    '<values xmlns:p="urn:p" xmlns:unused="urn:u"><extra>\n <p:a p:b="1">x<c>p:name</c>y<d> <e/> </d></p:a>\n</extra></values>',
  );
  const a = parseXml(xmlOf(schema, tree)).one('a');
  t.like(a, { namespace: 'urn:p', text: 'xy', attributes: { 'p:b': '1' } });
  t.like(a.one('c'), { namespace: 'urn:all-types', text: 'p:name', attributes: { 'xmlns:p': 'urn:p' } });
  t.is(a.value('d'), '  ');
  t.false(xmlOf(schema, tree).includes('unused'));
});

test('each mode of RFC 6243 reports its own set of defaults', (t) => {
  const small =
    schemaOf(`container c { leaf set { type int8; default 1; } leaf unset { type int8; default 2; }
    container empty { leaf none { type int8; } } container inner { leaf deep { type int8; default 3; } } }`);
  const inMode = (mode) =>
    plain(xmlOf(small, treeOf(small, '<c><set>1</set></c>'), mode)).replace(/ xmlns:wd="[^"]*"/g, '');
  t.is(inMode('explicit'), '<c><set>1</set></c>');
  t.is(inMode('trim'), '');
  t.is(inMode('report-all'), '<c><set>1</set><unset>2</unset><inner><deep>3</deep></inner></c>');
  t.is(
    inMode('report-all-tagged'),
    '<c><set>1</set><unset wd:default="true">2</unset><inner><deep wd:default="true">3</deep></inner></c>',
  );
});
