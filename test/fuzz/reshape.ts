// Damage that keeps the syntax of an input, so that it gets past the parser and tests what comes after.
import fc from 'fast-check';
import { mutated, oneOf } from '../support/fuzz.js';

const ODD_TEXTS = [
  ...[
    '',
    ' ',
    'a b',
    'a\nb',
    'x:',
    ':x',
    'x:y',
    '/',
    '/a=',
    '%',
    '[',
    '*',
    '.',
    '..',
    '__proto__',
    'constructor',
    '🙂',
  ],
  ...'0 -1 1.5 true 256 65536 4294967295 4294967296 99999999999999999999999 1e9'.split(' '),
  ...'0000-00-00T00:00:00Z 9999-12-31T23:59:60Z 2001-02-30T00:00:00+99:00'.split(' '),
];
const ODD_VALUES = [null, true, 0, -1, 0.5, 1e21, 2 ** 32, [], {}, [null], [[]], [{}], { '': {} }, ['a', 1]];

const place = fc.noBias(fc.nat());
const pick = (items, index) => items[index % items.length];

function changed(valid, odd, apply) {
  const change = fc.record({
    kind: oneOf('odd odd delete double replace insert wrap'),
    at: place,
    from: place,
    odd,
  });
  return fc
    .tuple(valid, fc.array(change, { minLength: 1, maxLength: 2 }))
    .map(([input, changes]) => changes.reduce(apply, input));
}

const membersOf = (parent) =>
  typeof parent === 'object' && parent !== null
    ? Object.entries(parent).flatMap(([key, value]) => [{ parent, key, value }, ...membersOf(value)])
    : [];

function changeValue(input, { kind, at, from, odd }) {
  const top = { value: structuredClone(input) };
  const members = membersOf(top);
  const { parent, key, value } = pick(members, at);
  const other = pick(members, from);
  const copy = structuredClone(other.value);
  if (kind === 'odd') parent[key] = structuredClone(odd);
  else if (kind === 'replace') parent[key] = copy;
  else if (kind === 'wrap') parent[key] = [value];
  else if (Array.isArray(parent)) {
    parent.splice(Number(key), 1, ...{ delete: [], double: [value, value], insert: [value, copy] }[kind]);
  } else if (kind === 'delete') Reflect.deleteProperty(parent, key);
  else parent[other.key] = kind === 'double' ? structuredClone(value) : copy;
  return top.value ?? null;
}

/** Where each element begins and ends, and where its content does. */
function elementsOf(xml) {
  const [open, all] = [[], []];
  for (const { 0: tag, index } of xml.matchAll(/<[^?!][^>]*>/g)) {
    const end = index + tag.length;
    if (tag.endsWith('/>')) all.push({ start: index, end });
    else if (tag.startsWith('</')) all.push({ ...open.pop(), contentEnd: index, end });
    else open.push({ start: index, contentStart: end });
  }
  return all;
}

function changeElement(xml, { kind, at, from, odd }) {
  const elements = elementsOf(xml);
  if (elements.length === 0) return xml;
  const { start, end, contentStart = end, contentEnd = end } = pick(elements, at);
  const other = pick(elements, from);
  const [own, copy] = [xml.slice(start, end), xml.slice(other.start, other.end)];
  const holding = (content) => xml.slice(start, contentStart) + content + xml.slice(contentEnd, end);
  const middle = {
    odd: holding(odd),
    delete: '',
    double: own + own,
    replace: copy,
    insert: own + copy,
    wrap: holding(own),
  };
  return xml.slice(0, start) + middle[kind] + xml.slice(end);
}

/** `pattern` finds the parts, such as words or lines. */
const changePart =
  (pattern) =>
  (text, { kind, at, from, odd }) => {
    const parts = [...text.matchAll(pattern)];
    if (parts.length === 0) return text;
    const [{ 0: own, index }, [copy]] = [pick(parts, at), pick(parts, from)];
    const middle = { odd, delete: '', double: own + own, replace: copy, insert: own + copy, wrap: ` ${own}` };
    return text.slice(0, index) + middle[kind] + text.slice(index + own.length);
  };

const oddTexts = (words) => oneOf([...ODD_TEXTS, ...words]);

// Each of these gives texts made from one of `samples`: mostly reshaped, and otherwise with damaged characters.

export function damagedJson(samples, words = [], write = JSON.stringify) {
  const values = changed(oneOf(samples), fc.oneof(oneOf(ODD_VALUES), oddTexts(words)), changeValue);
  const texts = values.map((value) => write(value));
  return fc.oneof(texts, texts, mutated(oneOf(samples.map((value) => write(value))), words));
}

export function damagedXml(samples, words = []) {
  const texts = changed(oneOf(samples), oddTexts(words), changeElement);
  return fc.oneof(texts, texts, mutated(oneOf(samples), words));
}

export function damagedText(samples, words = []) {
  const parts = [/.*\n/g, /[\w.:-]+/g].map((each) =>
    changed(oneOf(samples), oddTexts(words), changePart(each)),
  );
  return fc.oneof(...parts, mutated(oneOf(samples), words));
}
