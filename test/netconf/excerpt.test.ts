import test from 'ava';
import { excerptOf, peek } from '../../src/netconf/rpc-log/excerpt.js';

test('a secret is masked however it is written, and wherever the text is cut', (t) => {
  t.is(
    excerptOf('<a:password nc:operation="merge">x</a:password><name>y</name>'),
    '<a:password nc:operation="merge">********</a:password><name>y</name>',
  );
  t.is(excerptOf('<shared-key>a<![CDATA[<b>]]>c</shared-key>'), '<shared-key>********</shared-key>');
  t.is(excerptOf('<password/><name>y</name>'), '<password/><name>y</name>');
  t.is(excerptOf(`<secret>${'x'.repeat(3000)}</secret>`), '<secret>********…');
});

test('a reply that has been peeked at is still whole', (t) => {
  for (const pieces of [[], ['a', 'b'], ['a'.repeat(3000), 'b', 'c']]) {
    t.is([...peek(pieces)[1]].join(''), pieces.join(''));
  }
});
