import test from 'ava';
import { parseYang } from '../../src/yang/source/parser.js';

const description = (text, version = '1.1') =>
  parseYang(`module m { yang-version ${version};\ndescription ${text}; }`, 'm.yang').value('description');

test('strings are unescaped, joined and freed of comments', (t) => {
  t.is(description(String.raw`"a\t\"b\\" /* c */ + // d` + "\n '\\n//'"), 'a\t"b\\\\n//');
  t.is(description('a/b'), 'a/b');
});

test('a double-quoted string loses indentation up to its quote, and space before a line end', (t) => {
  t.is(
    description(`"one  \n${' '.repeat(13)}two\n${' '.repeat(15)}three\n four"`),
    'one\ntwo\n  three\nfour',
  );
});

test('an unknown escape stays in YANG 1.0 and is refused in 1.1', (t) => {
  t.is(description(String.raw`"\d"`, '1'), String.raw`\d`);
  t.throws(() => description(String.raw`"\d"`), { message: /^m\.yang:2: \\d is not an escape/ });
});

for (const [text, message] of [
  [
    'module m {\n leaf a {\n type string\n }\n}',
    /^f:4: expected ";" or "{" to end the type statement of line 3/,
  ],
  ['module m {\n container c {\n', /^f:2: the "{" of this container is never closed/],
  ['module m {\n description "open;\n}', /^f:2: this string is never closed/],
  ['module m {\n /* open\n}', /^f:2: this comment is never closed/],
  ['module m { }\n}', /^f:2: expected the end of the file/],
  ['<?xml version="1.0"?>', /^f:1: expected "module" or "submodule"/],
  ['module m {\n\x00}', /^f:2: the character "\\u0000" is not allowed/],
]) {
  test(`a syntax error has its line: ${message.source}`, (t) =>
    void t.throws(() => parseYang(text, 'f'), { message }));
}
