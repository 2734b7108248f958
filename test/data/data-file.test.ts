import test from 'ava';
import { atOnce } from '../../src/common/work.js';
import { checkConfigFile, loadConfigFile } from '../../src/data/files/data-file.js';
import { NC } from '../support/client.js';
import { fileWith } from '../support/files.js';
import { ignore, moduleText, plain, schemaOf, schemaOfFiles, xmlOf } from '../support/schemas.js';

const schema = schemaOf(`leaf a { type int8; } container c { leaf counter { config false; type int8; }
  list l { key k; leaf k { type int8; } leaf v { type int8; mandatory true; } leaf r { type leafref { path /a; } } } }`);
const load = (name, text, warn = ignore) =>
  plain(xmlOf(schema, loadConfigFile(fileWith(name, text), schema, warn)));

const XML = '<a xmlns="urn:m">1</a>\n<c xmlns="urn:m"><l refcounter="1"><k>2</k><v>3</v></l></c>';
const JSON_TEXT = '{"m:a": 1, "m:c": {"l": [{"k": 2, "v": "3"}]}}';
const TAILF = 'xmlns="http://tail-f.com/ns/config/1.0"';
const exported = (...devices) =>
  `<config ${TAILF}><devices xmlns="http://tail-f.com/ns/ncs">${devices.map((name) => `<device><name>${name}</name><config>${XML}</config></device>`).join('')}</devices></config>`;

for (const [form, [name, text]] of Object.entries({
  'bare elements': ['f.xml', `<?xml version="1.0"\n encoding="UTF-8"?>\n<!-- note -->\n${XML}`],
  "NETCONF's <config>": ['f.XML', `<config xmlns="${NC}">${XML}</config>`],
  "NSO's <config>": ['f.xml', `<config ${TAILF}>${XML}</config>`],
  '<data> in no namespace': ['f.txt', `\n\n<data>${XML}</data>`],
  'a whole reply with its end mark': [
    'f.xml',
    `<rpc-reply xmlns="${NC}" message-id="1"><data>${XML}</data></rpc-reply>]]>]]>`,
  ],
  "NSO's export of a device": ['f.xml', exported('one')],
  JSON: ['f.json', JSON_TEXT],
  YAML: ['f.YML', '# note\nconfig:\n  m:a: 01\n  c:\n    l:\n      - { k: &two 2, v: "3" }'],
  'JSON in "data"': ['f.JSON', `{"ietf-restconf:data": ${JSON_TEXT}}`],
  "NSO's export of a device in JSON": [
    'f',
    `{"data": {"tailf-ncs:devices": {"device": [{"name": "one", "config": ${JSON_TEXT}}]}}}`,
  ],
})) {
  test(`a configuration may be ${form}`, (t) =>
    t.is(load(name, text), '<a>1</a><c><l><k>2</k><v>3</v></l></c>'));
}

for (const [problem, [name, text, message]] of Object.entries({
  'a bad value': ['f.xml', '\n<a xmlns="urn:m">x</a>', /f\.xml:2: \/m:a: a "x" is not an integer/],
  'a bad value in JSON': ['f.json', '{\n"a":\n[1]}', /f\.json:3: \/m:a: a takes a single value/],
  'a repeated entry': [
    'f.xml',
    '<c xmlns="urn:m"><l><k>1</k><v>1</v></l>\n<l><k>01</k><v>2</v></l></c>',
    /f\.xml:2: .*l "1" is given twice/,
  ],
  'a repeated member': ['f.json', '{"a": 1,\n"a": 2}', /f\.json:2: .*given twice/],
  'broken XML': ['f.xml', '<c xmlns="urn:m">\n</d>', /f\.xml:2: not well-formed XML/],
  'typographic quotes': [
    'f.json',
    '{\n “a”: 1}',
    /f\.json:2: not valid JSON: invalid symbol at "“a”", column 2/,
  ],
  'two devices': ['f.xml', exported('one', 'two'), /f\.xml:2: this export holds a second device/],
  'an error reply': ['f.xml', `<rpc-reply xmlns="${NC}"><rpc-error/></rpc-reply>`, /holds an error/],
  'a bad value in YAML': ['f.yaml', 'c:\n  l:\n    - k: no', /f\.yaml:3: .*k "no" is not an integer/],
  'broken YAML': ['f.yaml', 'a: 1\n c: [', /f\.yaml:\d: not valid YAML/],
  'a second YAML document': ['f.yaml', 'a: 1\n---\na: 2', /f\.yaml:2: .*a second document begins here/],
  'a tab in YAML': ['f.yaml', 'c:\n\tl:\n\t\t- k: 1', /f\.yaml:2: .*indented with a tab; use spaces/],
  'a tab after spaces in YAML': ['f.yaml', 'c:\n  l:\n    - k: 1\n\t  v: 1', /f\.yaml:4: .*with a tab/],
  'an alias of itself': ['f.yaml', 'c: &c\n  l: *c', /nested more than 256 deep/],
  'state outside a reply': ['f.xml', '<c xmlns="urn:m"><counter>1</counter></c>', /counter is state data/],
  'other text': ['f.cfg', 'hostname x', /f\.cfg:1: is neither XML nor JSON/],
  'an empty file': ['f.xml', '', /is empty/],
})) {
  test(`${problem} is refused with its file and line`, (t) =>
    void t.throws(() => load(name, text), { message }));
}

test('every error is reported once, in the order of the lines', (t) => {
  const lines = [
    '<c xmlns="urn:m">',
    '<l><k>1</k><v>1</v><r>5</r></l>',
    '<l><k>2</k><v>bad</v></l>',
    '<l><k>3</k></l>',
    '</c>',
  ];
  const { findings } = atOnce(checkConfigFile(fileWith('f.xml', lines.join('\n')), schema, ignore));
  t.deepEqual(
    findings.map(({ line, error }) => [line, error.tag]),
    [
      [2, 'data-missing'],
      [3, 'invalid-value'],
      [4, 'missing-element'],
    ],
  );
});

test('the state data in a reply is left out with a warning', (t) => {
  const warnings = [];
  t.is(
    load(
      'f.xml',
      '<data><a xmlns="urn:m">1</a><c xmlns="urn:m"><counter>1</counter></c><modules-state xmlns="urn:ietf:params:xml:ns:yang:ietf-yang-library"/></data>',
      (text) => warnings.push(text),
    ),
    '<a>1</a>',
  );
  t.regex(warnings.join(), /f\.xml:1: counter is state data/);
});

test("NSO's export is an export even if the schema has NSO's devices, and other data there is data", (t) => {
  const withNcs = schemaOfFiles({
    'm.yang': moduleText('leaf a { type int8; }'),
    'tailf-ncs.yang': `module tailf-ncs { namespace "http://tail-f.com/ns/ncs"; prefix ncs;
      container devices { list device { key name; leaf name { type string; } container config; } } }`,
  });
  const read = (content) => {
    const xml = `<devices xmlns="http://tail-f.com/ns/ncs"><device><name>d</name>${content}</device></devices>`;
    return plain(xmlOf(withNcs, loadConfigFile(fileWith('f.xml', xml), withNcs, ignore)));
  };
  t.is(read('<config><a xmlns="urn:m">1</a></config>'), '<a>1</a>');
  t.is(read(''), '<devices><device><name>d</name></device></devices>');
});

const INACTIVE = 'xmlns:i="http://tail-f.com/ns/netconf/inactive/1.0" i:inactive="inactive"';

for (const [name, text] of Object.entries({
  'f.xml': `<a xmlns="urn:m" inactive="inactive">1</a><c xmlns="urn:m" tags="x" annotation="y">
    <l ${INACTIVE}><k>1</k></l>
    <l colour="red" refcounter="1" backpointer="[ /x ]"><k>2</k><v colour="blue" original-value="1">3</v></l></c>`,
  'f.json': `{"a": 1, "@a": {"inactive": true}, "c": {"@": {"tags": ["x"], "inactive": false}, "l": [
    {"@": {"tailf-netconf-inactive:inactive": true}, "k": 1},
    {"@": {"colour": "red", "refcounter": 1}, "k": 2, "v": 3, "@v": {"colour": "blue"}}]}}`,
})) {
  test(`inactive nodes in ${name} are left out, and an unknown attribute is named once`, (t) => {
    const warnings = [];
    t.is(
      load(name, text, (warning) => warnings.push(warning.split(name)[1])),
      '<c><l><k>2</k><v>3</v></l></c>',
    );
    t.deepEqual(warnings, [
      ':1: a is inactive and is left out',
      ':2: l is inactive and is left out',
      ':3: the attribute colour is unknown, and is ignored throughout the file',
    ]);
  });
}
