import test from 'ava';
import fc from 'fast-check';
import { compile } from 'xspattern';
import { compilePattern, translatePattern } from '../../src/yang/types/pattern.js';
import { runs } from '../support/random-edits.js';

const PIECES =
  String.raw`a b - ^ $ . | ( ) * + ? {2} {1,2} {2,1} [ ] [^ [a-c] [^a] [a-] [-a] [+-/] [\d\s] [^\W] [\--a] \d \D \s \S \w \W \n \. \- \^ \\ \$ \p{L} \P{Nd} \i é 🙂 / {`.split(
    ' ',
  );
const joined = (pieces, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { maxLength }).map((parts) => parts.join(''));
const texts = fc.array(joined([...'abc-^$.,1٣ _\n\ré🙂/\\\u00a0\u2028'], 3), {
  minLength: 30,
  maxLength: 30,
});

test('a translated pattern matches just what the reference engine does', (t) => {
  let translatedCount = 0;
  const agrees = (pattern, samples) => {
    const translated = translatePattern(pattern);
    if (!translated) return true;
    translatedCount++;
    const reference = compile(pattern);
    return samples.every((text) => translated.test(text) === reference(text));
  };
  fc.assert(fc.property(joined(PIECES, 4), texts, agrees), runs(3000));
  t.true(translatedCount > 1000);
});

test('what has no translation goes to the reference engine', (t) => {
  t.deepEqual(['b', 'a'].map(compilePattern('[a-z-[aeiou]]')), [true, false]);
  t.deepEqual(['abc', 'é'].map(compilePattern(String.raw`\p{IsBasicLatin}+`)), [true, false]);
});

test('syntax of other dialects is no pattern', (t) => {
  for (const pattern of ['(?:a)', 'a*?', String.raw`\bword`, 'a)(b', '[a']) {
    t.is(compilePattern(pattern), undefined, pattern);
  }
});
