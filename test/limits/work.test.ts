import test from 'ava';
import { atOnce } from '../../src/common/work.js';
import { diffTrees } from '../../src/data/diff/diff.js';
import { applyEdits } from '../../src/data/edit/apply-edit.js';
import { parseJson } from '../../src/data/encoding/json-syntax.js';
import { LoosePaths } from '../../src/data/encoding/loose-path.js';
import { editsFrom } from '../../src/data/encoding/read-json.js';
import { readDocument } from '../../src/data/files/documents.js';
import { parseYaml } from '../../src/data/files/yaml-syntax.js';
import { selectSubtrees } from '../../src/data/filter/subtree.js';
import { xpathFilter } from '../../src/data/filter/xpath.js';
import { openTree } from '../../src/data/tree/accessible-tree.js';
import { validateChanges, validateTree } from '../../src/data/validate/validate.js';
import { parseFragment } from '../../src/xml/element.js';
import { NamespaceScope } from '../../src/xml/namespaces.js';
import { editConfig } from '../support/client.js';
import { deviceModel, startDevice } from '../support/device.js';
import { withFastClock } from '../support/fast-clock.js';
import { fileWith } from '../support/files.js';
import { withLimits } from '../support/limits.js';
import { moduleText, schemaOf, summarize, treeOf } from '../support/schemas.js';

const LIST = 'list e { key k; leaf k { type int32; } leaf name { type string; } leaf v { type int32; } }';
const schema = schemaOf(`container c { ${LIST} }`);
const entries = (length) =>
  Array.from({ length }, (_, k) => `<e><k>${k}</k><name>port-${k}</name><v>${k % 10}</v></e>`).join('');
const root = openTree(schema, treeOf(schema, `<c>${entries(2000)}</c>`));
const filterOf = (xpath) =>
  xpathFilter(xpath, NamespaceScope.initial, schema.modules, { mayBeBoolean: true });
const select = (xpath) => atOnce(filterOf(xpath)(root));
const TOO_MUCH = { message: /takes more than 1,000 steps \(--limit xpath-steps\)/ };
const CUBIC = '//*[count(//*[count(//*) > 0]) > 0]';

test.serial(
  'what the data adds to the limit is enough for a pass over it, so its size does not matter',
  (t) => {
    withLimits(t, { 'xpath-steps': '1000' });
    const expected = {
      '/c/e[v > 7 and contains(name, "port") and not(k = 8)]/name': 399,
      '//e[re-match(name, "port-1[0-9]")] | //e[v = 0]': 209,
      '//*[. = "port-7"]/..': 1,
      '//name': 2000,
      '/c/e[translate(name, "port", "PORT") = "PORT-7"]': 1,
    };
    for (const [xpath, count] of Object.entries(expected)) t.is(select(xpath).length, count, xpath);
    t.is(atOnce(selectSubtrees(root, parseFragment('<c><e><name/></e></c>'), 'explicit')).length, 2000);
  },
);

test.serial('each way to multiply the work of a filter is counted', (t) => {
  withLimits(t, { 'xpath-steps': '1000' });
  for (const xpath of [
    CUBIC,
    '//e/following::*',
    '//e[preceding-sibling::none]',
    '//e[string(/) = "x"]',
    '/c[e/k > e/name]',
    `//e[contains("${'x'.repeat(50_000)}", name)]`,
    '//e[re-match(name, concat("((.{0,99}){0,99}){0,99}", k))]',
  ]) {
    t.is(t.throws(() => select(xpath), TOO_MUCH, xpath.slice(0, 50)).tag, 'resource-denied');
  }
  const repeated = parseFragment(`<c>${'<e><name/></e>'.repeat(1000)}</c>`);
  t.throws(() => atOnce(selectSubtrees(root, repeated, 'explicit')), TOO_MUCH);
  t.is(select('/c/e[k = "1"]').length, 1);
});

test.serial(
  'a costly must refuses the edit, and a costly filter of notifications ends only its session',
  async (t) => {
    const yang = fileWith('m.yang', moduleText(`container c { must "${CUBIC}"; ${LIST} }`));
    const { connect } = startDevice(t, { parts: deviceModel({ yang: [yang] }) });
    const [client, subscriber] = [await connect(), await connect()];
    const edit = (length) => editConfig('running', `<c xmlns="urn:m">${entries(length)}</c>`);
    withLimits(t, { 'xpath-steps': '20000' });
    const refusal = await client.rpc(edit(100));
    t.is(refusal.value('error-tag'), 'resource-denied');
    t.regex(refusal.value('error-message'), /^the must .* \(--limit xpath-steps\)$/);
    t.is(await client.config(), '');

    const filter = `<filter type="xpath" select="${'//*['.repeat(20)}1${']'.repeat(20)}"/>`;
    await subscriber.ok(
      `<create-subscription xmlns="urn:ietf:params:xml:ns:netconf:notification:1.0">${filter}</create-subscription>`,
    );
    await client.ok(edit(1));
    await subscriber.ended;
    t.regex(await client.config(), /port-0/);
  },
);

test.serial('one filter pauses, and selects the same', async (t) => {
  for (const [work, count] of [
    [filterOf('/c/e[k < 5][count(../e[v > 7]) = 400]')(root), 5],
    [filterOf('//name | //v')(root), 4000],
    [selectSubtrees(root, parseFragment('<c><e><name/></e></c>'), 'explicit'), 2000],
  ]) {
    const { result, pauses } = await withFastClock(work);
    t.is(result.length, count);
    t.true(pauses > 1);
  }
});

test.serial('one must or when pauses, and has the same verdict', async (t) => {
  const condition = 'count(/c/e[v + 1 > 8]) = 400';
  const guarded = schemaOf(`container c { ${LIST} }
    leaf a { type int32; must "${condition} and . = 1"; } leaf b { type int32; when "${condition} and ../a = 1"; }`);
  const big = treeOf(guarded, `<c>${entries(2000)}</c>`);
  for (const [a, errors] of [
    [1, 0],
    [2, 2],
  ]) {
    const tree = atOnce(applyEdits(big, editsFrom({ a, b: 0 }, guarded), 'merge')).tree;
    const diff = atOnce(diffTrees(guarded.root, big, tree));
    const { result, pauses } = await withFastClock(validateChanges(guarded, tree, diff, big));
    t.is(result.length, errors);
    t.true(pauses > 2);
  }
});

test.serial('reading a file pauses, and gives all its entries', async (t) => {
  const json = JSON.stringify({ 'm:c': { e: Array.from({ length: 8000 }, (_, k) => ({ k })) } });
  const expected = { modules: schema.modules, node: schema.root, withState: false };
  for (const text of [`<c xmlns="urn:m">${entries(20_000)}</c>`, json]) {
    const { result, pauses } = await withFastClock(readDocument('f', text, expected, t.fail));
    t.deepEqual([result.errors, result.edits[0].content.length], [[], text === json ? 8000 : 20_000]);
    t.true(pauses > 0);
  }
});

test('a run of blanks in a path costs no more than its length', (t) => {
  const paths = new LoosePaths(schema, { aliases: new Map() });
  t.throws(() => paths.parse(`/c/e[k=${' '.repeat(1_000_000)}`), { message: /is not a path/ });
});

test.serial('JSON and YAML are measured before they are parsed', (t) => {
  withLimits(t, { 'json-values': '100', 'yaml-tokens': '100' });
  t.is(atOnce(parseJson(JSON.stringify([',[{ '.repeat(100), ...Array(90).fill(0)]))).items.length, 91);
  for (const json of [
    JSON.stringify(Array(101).fill(0)),
    JSON.stringify('\n'.repeat(101)),
    `${' '.repeat(101)}1`,
  ]) {
    t.throws(() => atOnce(parseJson(json)), { message: /more than 100 values \(--limit json-values\)/ });
  }
  for (const yaml of ['- a\n'.repeat(30), '- &a [1,2,3]\n- &b [*a,*a]\n- [*b,*b]']) {
    t.throws(() => parseYaml(yaml), { message: /more than 100 tokens \(--limit yaml-tokens\)/ });
  }
});

test('YAML that is too deep for its parser is refused', (t) => {
  for (const yaml of [`{${'"a":'.repeat(20_000)}1}`, `${'- '.repeat(20_000)}a\n- b`, '['.repeat(20_000)]) {
    t.throws(() => parseYaml(yaml), { message: /^not valid YAML/ });
  }
});

test('a YAML alias stands for the last anchor of that name before it', (t) => {
  const { items } = parseYaml('- &a 1\n- &b [*a]\n- &a 2\n- *b\n- *a');
  t.deepEqual([items[3].items[0].text, items[4].text], ['1', '2']);
});

test.serial('a key predicate whose operand has many nodes is answered from the index', (t) => {
  const groups = schemaOf(`list port { key name; leaf name { type string; } }
    container group { must "count(/port[name = current()/member]) = count(member)"; leaf-list member { type string; } }`);
  const each = (count, make) => Array.from({ length: count }, (_, n) => make(n)).join('');
  const ports = each(6000, (n) => `<port><name>p${n}</name></port>`);
  const members = each(3000, (n) => `<member>p${n}</member>`);
  const errors = (more) =>
    summarize(atOnce(validateTree(groups, treeOf(groups, `${ports}<group>${members}${more}</group>`))));
  t.deepEqual(errors(''), []);
  t.deepEqual(errors('<member>none</member>'), ['operation-failed must-violation /m:group']);
});
