import test from 'ava';
import fc from 'fast-check';
import { compile } from 'xspattern';
import { compilePattern } from '../../src/yang/types/pattern.js';
import { withLimits } from '../support/limits.js';
import { runs } from '../support/random-edits.js';
import { readEdits, schemaOf } from '../support/schemas.js';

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

function reference(pattern) {
  try {
    return compile(pattern);
  } catch {
    return undefined;
  }
}

function agrees(pattern, samples) {
  const expected = reference(pattern);
  return [compilePattern(pattern), compilePattern(pattern, { countsAll: true })].every((ours) =>
    ours && expected ? samples.every((text) => ours(text) === expected(text)) : ours === expected,
  );
}

test('a pattern is valid, and matches, just where xspattern says so', (t) => {
  t.notThrows(() => fc.assert(fc.property(joined(PIECES, 4), texts, agrees), runs(3000)));
});

test('nested groups and counts match what xspattern does', (t) => {
  const quantifier = fc.constantFrom('', '', '?', '*', '+', '{0}', '{2}', '{0,2}', '{2,3}', '{2,}');
  const { pattern } = fc.letrec((tie) => ({
    pattern: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom('a', 'b', '.', ''),
      fc.tuple(tie('pattern'), tie('pattern')).map((parts) => parts.join('')),
      fc.tuple(tie('pattern'), tie('pattern')).map((parts) => parts.join('|')),
      fc.tuple(tie('pattern'), quantifier).map(([body, count]) => `(${body})${count}`),
    ),
  }));
  const samples = fc.array(joined(['a', 'b'], 7), { minLength: 20, maxLength: 20 });
  t.notThrows(() => fc.assert(fc.property(pattern, samples, agrees), runs(1000)));
});

test('patterns on which a RegExp would never end get their answer', (t) => {
  for (const pattern of [
    '(a+)+b',
    '(a|a)*b',
    '(a|aa){1,200}b',
    '(.*a){20}b',
    '(a?){60}a{60}b',
    'a*a*a*a*a*a*a*a*a*b',
  ]) {
    const matches = compilePattern(pattern);
    t.deepEqual(
      [60, 100_000].map((length) => matches('a'.repeat(length))),
      [false, false],
      pattern,
    );
    t.true(matches(`${'a'.repeat(60)}b`), pattern);
  }
});

test('a count may be larger than the table of states, and other patterns outlive that', (t) => {
  const [long, other] = ['.{2,40000}', '(ab)+'].map((each) => compilePattern(each, { countsAll: true }));
  t.true(other('abab'));
  t.deepEqual(
    [1, 40_000, 40_001].map((length) => long('x'.repeat(length))),
    [false, true, false],
  );
  t.deepEqual(['abab', 'aba'].map(other), [true, false]);
});

test.serial('a value that takes too much work is refused, whether it must match or must not', (t) => {
  withLimits(t, { 'pattern-steps': '10000' });
  for (const modifier of ['', 'modifier invert-match;']) {
    const schema = schemaOf(`leaf x { type string { pattern '((a{0,99}){0,99}){0,99}b' { ${modifier} } } }`);
    const [error] = readEdits(schema, `<x>${'a'.repeat(500)}</x>`).errors;
    t.regex(error.message, /takes more than 10,000 steps to match \(--limit pattern-steps\)/);
  }
});

test('what has no translation goes to xspattern', (t) => {
  t.deepEqual(['b', 'a'].map(compilePattern('[a-z-[aeiou]]')), [true, false]);
  t.deepEqual(['abc', 'é'].map(compilePattern(String.raw`\p{IsBasicLatin}+`)), [true, false]);
});

test('syntax of other dialects is no pattern', (t) => {
  for (const pattern of ['(?:a)', 'a*?', String.raw`\bword`, 'a)(b', '[a']) {
    t.is(compilePattern(pattern), undefined, pattern);
  }
});
