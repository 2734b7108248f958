import test from 'ava';
import fc from 'fast-check';
import { XmlDocument } from 'libxml2-wasm';
import { parseFragment } from '../../src/xml/element.js';
import { skipElement, XmlReader, XmlSyntaxError } from '../../src/xml/reader.js';
import { attribute, escapeText } from '../../src/xml/writer.js';
import { runs } from '../support/random-edits.js';

function read(xml) {
  const reader = new XmlReader(skipElement);
  reader.read(xml);
  reader.close();
}

for (const [problem, xml] of Object.entries({
  'two roots': '<a/><b/>',
  'a repeated attribute': '<a x="1" x="2"/>',
  'an attribute repeated under two prefixes': '<a xmlns:p="urn:u" xmlns:q="urn:u" p:x="1" q:x="2"/>',
  'an undeclared prefix': '<p:a/>',
  'a prefix bound to nothing': '<a xmlns:p=""/>',
  'two colons in a name': '<p:a:b xmlns:p="urn:u"/>',
  'a NUL': '<a>&#0;</a>',
  'an unknown entity': '<a>&nbsp;</a>',
  'crossed elements': '<a><b></a></b>',
})) {
  test(`${problem} is refused, as by libxml2`, (t) => {
    t.throws(() => read(xml), { instanceOf: XmlSyntaxError });
    t.throws(() => XmlDocument.fromString(xml));
  });
}

test('a DOCTYPE, XML 1.1 characters and deep nesting are refused', (t) => {
  t.throws(() => read('<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>'), { message: /DOCTYPE/ });
  t.throws(() => read('<?xml version="1.1"?><a>&#1;</a>'), { instanceOf: XmlSyntaxError });
  t.throws(() => read('<a>'.repeat(300)), { message: /nested more than 256/ });
});

test('an error has its line, counting blank lines before the declaration', (t) => {
  t.is(t.throws(() => read('\n\n<?xml version="1.0"?>\n<a></b>')).line, 4);
});

test('a prefix ends with its element', (t) => {
  const [a] = parseFragment('<a xmlns="urn:1"><b xmlns="urn:2" xmlns:p="urn:3"><p:c/></b><d/></a>');
  const [b, d] = a.children;
  t.deepEqual([b.tag.namespace, b.children[0].tag.namespace, d.tag.namespace], ['urn:2', 'urn:3', 'urn:1']);
  t.is(d.tag.scope.resolve('p'), undefined);
});

test('libxml2 reads escaped text and attributes back unchanged', (t) => {
  const text = `AT&T; <b> ]]> "x" 'y' \r\n\t🙂`;
  const document = XmlDocument.fromString(`<a${attribute('v', text)}>${escapeText(text)}</a>`);
  t.is(document.eval('string(/a)'), text);
  t.is(document.eval('string(/a/@v)'), text);
  document.dispose();
});

test('a document reads the same whole as it does a character at a time, when saxes gets all of it', (t) => {
  const eventsOf = (pieces) => {
    const events = [];
    const handler = {
      open: ({ name, namespace, line }) => (events.push(`<${name} ${namespace} ${line}`), handler),
      text: (text) => events.push(`"${text}`),
      close: () => events.push('>'),
    };
    const reader = new XmlReader(handler);
    try {
      for (const piece of pieces) reader.read(piece);
      reader.close();
    } catch ({ message, line }) {
      return `${message} ${line}`;
    }
    return events;
  };
  const leaves = [
    '<a>1</a>',
    '<b></b>',
    '<a>x]]y</a>',
    '<a>&lt;</a>',
    '<a>\u{1F600}</a>',
    '<c/>',
    '\n  ',
    '\r\n',
    'text',
  ];
  const wrappers = [
    ['<d>', '</d>'],
    ['<d xmlns="urn:d">', '</d>'],
    ['<!--', '-->'],
    ['<![CDATA[', ']]>'],
    ['<?pi ', '?>'],
    ['<e x="', '"/>'],
    ['<a>', '</b>'],
  ];
  const { content } = fc.letrec((tie) => ({
    content: fc
      .array(
        fc.oneof({ maxDepth: 3 }, { weight: 4, arbitrary: fc.constantFrom(...leaves) }, tie('wrapped')),
        { maxLength: 5 },
      )
      .map((parts) => parts.join('')),
    wrapped: fc
      .tuple(fc.constantFrom(...wrappers), tie('content'))
      .map(([[start, end], inner]) => start + inner + end),
  }));
  const holds = (inner, after) => {
    const xml = `<top xmlns="urn:t">${inner}</top>${after}`;
    t.deepEqual(eventsOf([xml]), eventsOf(xml));
  };
  fc.assert(fc.property(content, fc.constantFrom('', '', '\n', '<a>1</a>'), holds), runs(1000));
});
