import test from 'ava';
import { Rejection } from '../../src/yang/types/type.js';
import { schemaOf } from '../support/schemas.js';

function typeOf(type) {
  const schema = schemaOf(
    `import ietf-inet-types { prefix inet; } import ietf-yang-types { prefix yang; }
    feature off; identity base; identity other; identity one { base base; } identity two { base one; base other; }
    identity gated { if-feature off; base base; }
    typedef percent { type uint8 { range "0..100"; } }
    typedef colour { type enumeration { enum red; enum green; enum blue; } }
    leaf x { type ${type}${type.endsWith('}') ? '' : ';'} }
    list l { key "a b"; leaf a { type int8; } leaf b { type string; } leaf-list c { type boolean; } }`,
    { disabledFeatures: ['m:off'] },
  );
  const compiled = schema.root.content.children[0].type;
  return { compiled, parse: (text) => compiled.parse(text, schema.modules.canonical) };
}

/** For each type: the texts that it takes with their canonical forms, and those that it refuses. */
const CASES = {
  int8: [{ '-128': '-128', '+007': '7', '-0': '0', ' 5\n': '5' }, ['128', '', '1.0', '0x10', '1e1', '1 1']],
  uint64: [{ '18446744073709551615': '18446744073709551615' }, ['18446744073709551616', '-1']],
  'percent { range "min..5 | 50 | 90..max"; }': [{ 0: '0', 50: '50', 100: '100' }, ['6', '89', '101']],
  'decimal64 { fraction-digits 2; range "-1..10.5"; }': [
    { 1: '1.0', '+01.50': '1.5', '-0.0': '0.0', '-0.050': '-0.05' },
    ['1.234', '10.51', '.5', '1.'],
  ],
  'string { length "2..3"; }': [{ '🙂🙂': '🙂🙂', ' a ': ' a ' }, ['🙂', 'abcd', 'a\x01', 'a\ufdd0']],
  'string { pattern "[a-z]+"; pattern "x.*" { modifier invert-match; } }': [
    { abc: 'abc' },
    ['xyz', 'ab1', 'abc\n'],
  ],
  boolean: [{ true: 'true' }, ['True', '1', '']],
  empty: [{ '': '' }, ['true']],
  'colour { enum red; enum blue { if-feature off; } }': [{ red: 'red' }, ['green', 'blue', 'RED']],
  'bits { bit b { position 4; } bit a { position 1; } }': [{ 'b  a': 'a b', '': '' }, ['c', 'a a']],
  'binary { length 1..2; }': [{ 'AA\nE=': 'AAE=' }, ['AAEC', 'A', '!!!!', '']],
  'identityref { base base; }': [
    { 'm:one': 'm:one', 'm:two': 'm:two' },
    ['m:base', 'm:other', 'm:gated', 'n:one'],
  ],
  'identityref { base base; base other; }': [{ 'm:two': 'm:two' }, ['m:one']],
  'union { type int8; type enumeration { enum none; } }': [{ '05': '5', none: 'none' }, ['200']],
  'leafref { path "/l/a"; }': [{ '+1': '1' }, ['x']],
  'instance-identifier': [
    { '/m:l[ b = "it\'s" ][a="+1"]/m:c[.=\'true\']': `/m:l[a='1'][b="it's"]/c[.='true']` },
    ['/l', '/m:l', "/m:l[a='1']", "/m:l[a='x'][b='']", '/m:x[1]', '/m:none', 'm:x', ''],
  ],
  'inet:ipv6-address': [
    {
      '2001:DB8:0:0:1:0:0:01': '2001:db8::1:0:0:1',
      '0:0:0:0:0:0:0:0': '::',
      '2001:db8::1:1:1:1:1': '2001:db8:0:1:1:1:1:1',
      '::FFFF:C000:201': '::ffff:192.0.2.1',
      'FE80::1%Eth0': 'fe80::1%Eth0',
      '2001:db8:10:0:0:100:0:0': '2001:db8:10::100:0:0',
    },
    ['2001:db8:::1', '192.0.2.1'],
  ],
  'inet:ip-prefix': [
    {
      '192.0.2.77/25': '192.0.2.0/25',
      '2001:db8::0/64': '2001:db8::/64',
      '2001:db8:ffff::1/36': '2001:db8:f000::/36',
    },
    ['192.0.2.0/33', '192.0.2.0'],
  ],
  'yang:mac-address { pattern "[0-9A-F:]*"; }': [
    { '00:00:5E:00:53:AF': '00:00:5E:00:53:AF' },
    ['00:00:5e:00:53:af'],
  ],
  "string { pattern '\\d\\/\\d[a\\_]'; }": [{ '1/2_': '1/2_' }, ['1\\/2_']],
  'inet:host': [{ 'VTC.Example.COM': 'vtc.example.com' }, ['a b']],
  'yang:mac-address': [{ '00:00:5E:00:53:AF': '00:00:5e:00:53:af' }, ['0000.5e00.53af']],
};

for (const [type, [valid, invalid]] of Object.entries(CASES)) {
  test(`type ${type} takes its values, in canonical form, and no others`, (t) => {
    const { parse } = typeOf(type);
    for (const [text, canonical] of Object.entries(valid)) {
      t.deepEqual([parse(text), parse(canonical)], [canonical, canonical]);
    }
    for (const text of invalid) t.true(parse(text) instanceof Rejection, text);
  });
}

test('numbers sort by value', (t) => {
  for (const [type, values] of [
    ['int64', ['-9223372036854775808', '-10', '-9', '0', '9', '10', '9223372036854775807']],
    ['decimal64 { fraction-digits 2; }', ['-10.0', '-0.5', '0.05', '2.0', '10.0']],
  ]) {
    const keys = values.map((value) => typeOf(type).compiled.sortKey(value));
    t.deepEqual(keys.toSorted(), keys);
  }
});

test('a default may be hexadecimal or octal', (t) => {
  const { root } = schemaOf('leaf a { type int8; default -0x10; } leaf b { type int8; default 010; }');
  t.deepEqual(
    root.content.children.flatMap((leaf) => leaf.defaults),
    ['-16', '8'],
  );
});
