// What the XML reader needs of saxes beyond its documented interface.
import test from 'ava';
import { SaxesParser } from 'saxes';

test('saxes keeps unfinished text in its private member `text`', (t) => {
  const parser = new SaxesParser();
  parser.on('text', () => undefined);
  parser.write('<a>one &amp; two');
  t.is(
    Reflect.get(parser, 'text'),
    'one & two',
    'the XML reader flattens this string; without it, a text of many entities takes 32 bytes for each',
  );
});

test('saxes reports a tag as soon as it has read it, and holds nothing back', (t) => {
  const parser = new SaxesParser();
  const positions = [];
  parser.on('opentag', () => positions.push(parser.position));
  parser.on('closetag', () => positions.push(parser.position));
  const why =
    'the XML reader takes plain leaves past saxes only where `position` shows that a tag has just ended';
  parser.write('<a>');
  t.deepEqual(positions, [3], why);
  parser.write('<b x="1">é</b>');
  t.deepEqual(positions, [3, 12, 17], why);
});

test('saxes throws what an overridden makeError gives', (t) => {
  class OwnError extends Error {}
  class Parser extends SaxesParser {
    override makeError(message) {
      return new OwnError(message);
    }
  }
  t.throws(
    () => new Parser().write('<a></b>'),
    { instanceOf: OwnError },
    'the XML reader tells syntax errors from internal ones by their class',
  );
});
