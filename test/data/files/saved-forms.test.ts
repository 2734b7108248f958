import test from 'ava';
import fc from 'fast-check';
import { readTextFile } from '../../../src/common/text-file.js';
import { atOnce } from '../../../src/common/work.js';
import { CommitFile } from '../../../src/controller/commit/commit-file.js';
import { CONFIG_FORMATS, ConfigWriter } from '../../../src/data/encoding/write-config.js';
import { loadConfigFile } from '../../../src/data/files/data-file.js';
import { readDocument } from '../../../src/data/files/documents.js';
import * as allTypes from '../../support/all-types.js';
import { ignore, plain, schemaOf, treeOf, xmlOf } from '../../support/schemas.js';

const schema =
  schemaOf(`container c { leaf on { type boolean; } leaf flag { type empty; } leaf password { type string; }
  leaf secret { type int8; } leaf-list tags { type string; } anydata any;
  container inner { list l { key "a b"; leaf a { type string; } leaf b { type int8; } leaf v { type string; }
    container deep { leaf x { type int8; } } } } }`);
const load = (text, file = 'f.txt', warn = ignore) =>
  plain(xmlOf(schema, loadConfigFile({ file, text }, schema, warn)));
const ENTRY = '<inner><l><a>x y</a><b>1</b><v>a;"b"</v></l></inner>';
const WHOLE = `<c><on>false</on><flag/><tags>p</tags><tags>q</tags>${ENTRY}</c>`;
const VALUE = String.raw`"a;\"b\""`;
const BRACES = `m:c {\n on false;\n flag;\n /* Refcount: 1 */\n tags [ p q ];\n inner {\n l "x y" 1 { v ${VALUE}; }\n }\n}`;
const XML = WHOLE.replace('<c>', '<c xmlns="urn:m">');

for (const [form, text] of Object.entries({
  'curly braces': BRACES,
  'an export in braces': `devices { device one { address 192.0.2.1; config {\n${BRACES}\n} } }`,
  'braces below the path of the command': `admin@ncs> show configuration devices device one\naddress 192.0.2.1;\nconfig {\n${BRACES}\n}\n[ok][2019-06-05 08:30:24]\n\n[edit]\nadmin@ncs% `,
  'set commands': ['on true', 'on false', 'flag', 'tags [ p ]', 'tags q', `inner l "x y" 1 v ${VALUE}`]
    .map((rest) => `set devices device one config m:c ${rest}`)
    .join('\n'),
  'C-style text': `devices device one\n config\n  no c on\n  c flag\n  c tags [ p q ]\n  c inner l "x y" 1\n   v ${VALUE}\n  !\n !\n!`,
  'XML between prompts': `admin@ncs(config)# do show running-config | \\\n display xml\n${XML}\nadmin@ncs(config)# `,
  'a coloured terminal log': `\x1b[1madmin@ncs>\x1b[0m show\n${BRACES}`,
  'XML in a Markdown fence': `\`\`\`xml\n${XML}\n\`\`\`\n`,
})) {
  test(`a configuration loads from ${form}`, (t) => t.is(load(text), WHOLE));
}

for (const [mistake, [text, message, file]] of Object.entries({
  'a lost semicolon': ['c {\n on true\n flag;\n}', /:2: there is more after the value of on/],
  'an open brace': ['c {\n on true;', /:1: this "\{" is not closed/],
  'a diff': [' c {\n+ on true;\n }', /:2: this is a diff/],
  'a wrong value after a prompt': ['admin@ncs# show\nc {\n on 1;\n}', /:3: .*is not true or false/],
  'a delete command': ['set c flag\ndelete c on', /:2: this is not a set command/],
  'C-style text with dropped words': ['c l x 1', /C-style .*display xml \| save FILE/],
  'two devices': [
    'set devices device a config c flag\nset devices device b config c flag',
    /:2: .*second device/,
  ],
  'a CLI export without config': ['devices { device a { port 22; } }', /has no config/],
  'an XML export without config': [
    '<devices xmlns="http://tail-f.com/ns/ncs"><device><name>a</name></device></devices>',
    /has no config/,
  ],
  'a JSON export without config': ['{"tailf-ncs:devices": {"device": [{"name": "a"}]}}', /has no config/],
  'a part of a list entry': ['{"m:deep": {"x": 1}}', /belongs in an entry of l/],
  'only a message': ['admin@ncs# show x\n% No entries found.\n', /no data/],
  'a no-break space in YAML': ['c:\n\u00a0\u00a0on: true', /:2: .*no-break space/, 'f.yaml'],
  'a no-break space in JSON': ['{\n\u00a0"c": {}}', /:2: .*no-break space/],
  'a no-break space in XML': ['<c xmlns="urn:m">\n\u00a0<flag/></c>', /:2: .*no-break space/],
  'a fence around YAML': ['```yaml\nc:\n  on: true\n```', /:1: .*Markdown fence/, 'f.yaml'],
})) {
  test(`${mistake} is refused by name`, (t) => void t.throws(() => load(text, file), { message }));
}

test("YAML's TRUE is a boolean, but stays text in a string, as do a fence and a no-break space", (t) => {
  t.is(
    load('c:\n  on: TRUE\n  tags: [TRUE]\n  password: |\n    ```\n    \u00a0x\n', 'f.yaml'),
    '<c><on>true</on><password>```\n\u00a0x\n</password><tags>TRUE</tags></c>',
  );
});

test('an inactive node is left out with a warning', (t) => {
  for (const text of ['c { flag; inactive: on true; }', 'set c flag\nset c on true\ndeactivate c on']) {
    const warnings = [];
    t.is(
      load(text, 'f', (warning) => warnings.push(warning)),
      '<c><flag/></c>',
    );
    t.regex(warnings.join(), /on is inactive/);
  }
});

test('what show writes loads as the same data, whatever the types', (t) => {
  const { schema: all, edits, grown } = allTypes;
  const writer = new ConfigWriter(all.modules, 'unmasked');
  const loadsAgain = (list, format) => {
    const tree = grown(list);
    const text = atOnce(writer.write(all.root, tree, [], format));
    t.is(
      xmlOf(all, loadConfigFile({ file: 'f', text }, all, ignore, undefined, { lenient: true })),
      xmlOf(all, tree),
    );
  };
  fc.assert(fc.property(edits, fc.constantFrom(...CONFIG_FORMATS), loadsAgain), { seed: 1, numRuns: 90 });
});

test('a masked secret loads with a warning, and an edit leaves it out', (t) => {
  const tree = treeOf(schema, '<c><password>hush</password><secret>7</secret><any><n>1</n></any></c>');
  for (const format of CONFIG_FORMATS) {
    const text = atOnce(new ConfigWriter(schema.modules, 'masked').write(schema.root, tree, [], format));
    const warnings = [];
    t.is(
      load(text, 'f', (warning) => warnings.push(warning)),
      '<c><password>********</password><any><n>1</n></any></c>',
    );
    t.regex(
      warnings.join('\n'),
      /password is masked, and is loaded with .*--secrets.*\n.*secret is masked, and is left out/,
    );
    const expected = { modules: schema.modules, node: schema.root, withState: false, purpose: 'edit' };
    t.deepEqual(
      atOnce(readDocument('f', text, expected, ignore)).edits[0].content.map((edit) => edit.schema.name),
      ['any'],
    );
  }
});

test('set commands for several devices give each its own edits', (t) => {
  const text = 'admin@ncs% show\nset devices device a config c flag\nset devices device b config c on true';
  const file = new CommitFile({ file: 'f', text }, ignore);
  t.deepEqual(
    file.devices.map((name) => [name, file.editsFor(name, schema)[0].content[0].schema.name]),
    [
      ['a', 'flag'],
      ['b', 'on'],
    ],
  );
});

test('a stray byte leaves the other accents of a UTF-8 file as they are', (t) => {
  const warnings = [];
  const bytes = Buffer.concat([Buffer.from('Zürich\nit'), Buffer.of(0x92), Buffer.from('s')]);
  t.is(
    readTextFile('f', (warning) => warnings.push(warning), bytes),
    'Zürich\nit’s',
  );
  t.regex(warnings.join(), /^f:2: a byte is not UTF-8/);
});

test('a leafref to an empty leaf loads again from braces', (t) => {
  const flags = schemaOf(
    'container c { leaf flag { type empty; } leaf ref { type leafref { path ../flag; } } }',
  );
  const tree = treeOf(flags, '<c><flag/><ref/></c>');
  const text = atOnce(new ConfigWriter(flags.modules, 'unmasked').write(flags.root, tree, [], 'braces'));
  t.is(xmlOf(flags, loadConfigFile({ file: 'f', text }, flags, ignore)), xmlOf(flags, tree));
});

test("a line of data is not dropped for resembling ncs_cli's greeting", (t) => {
  t.is(load('admin connected from 127.0.0.1 using console on lab\nc { flag; }'), '<c><flag/></c>');
  t.throws(() => load('c {\n flag;\n password connected from home;\n}'), { message: /:3: there is more/ });
});
