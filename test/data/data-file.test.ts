import test from 'ava';
import { checkConfigFile, loadConfigFile } from '../../src/data/data-file.js';
import { NC } from '../support/client.js';
import { fileWith } from '../support/files.js';
import { ignore, plain, schemaOf, xmlOf } from '../support/schemas.js';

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

for (const [fault, [name, text, message]] of Object.entries({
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
  'an alias of itself': ['f.yaml', 'c: &c\n  l: *c', /nests or expands too far/],
  'state outside a reply': ['f.xml', '<c xmlns="urn:m"><counter>1</counter></c>', /counter is state data/],
  'CLI text': ['f.cfg', 'devices device x', /f\.cfg:1: is neither XML nor JSON/],
  'an empty file': ['f.xml', '', /is empty/],
})) {
  test(`${fault} is refused with its place`, (t) => void t.throws(() => load(name, text), { message }));
}

test('every fault is reported once, in the order of the lines', (t) => {
  const lines = [
    '<c xmlns="urn:m">',
    '<l><k>1</k><v>1</v><r>5</r></l>',
    '<l><k>2</k><v>bad</v></l>',
    '<l><k>3</k></l>',
    '</c>',
  ];
  const { faults } = checkConfigFile(fileWith('f.xml', lines.join('\n')), schema, ignore);
  t.deepEqual(
    faults.map(({ line, error }) => [line, error.tag]),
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
