import test from 'ava';
import fc from 'fast-check';
import { keysFiledUnder, mayHaveDuplicates } from '../../src/data/indexes/value-index.js';
import { Entries } from '../../src/data/tree/instance.js';
import { AllocatedNumbers } from '../../src/vts/derive/allocated-numbers.js';
import { runs } from '../support/random-edits.js';

/** An entry is a string, and is filed under each of its letters. */
const byLetter = (before = '', after = '', count) => {
  for (const letter of before) count(letter, -1);
  for (const letter of after) count(letter, 1);
};
const change = fc.tuple(fc.nat(60), fc.option(fc.stringMatching(/^[a-d]{0,4}$/), { nil: undefined }));

test('every version of a list finds just the entries that have a value, each once', (t) => {
  const holds = (transactions) => {
    const versions = [Entries.empty(false)];
    for (const changes of transactions) {
      const draft = versions.at(-1).edit();
      for (const [key, entry] of changes) draft[entry === undefined ? 'delete' : 'set'](String(key), entry);
      versions.push(draft.finish() ?? versions[0]);
      for (const entries of versions.slice(-3).filter(({ size }) => size > 8)) {
        const expected = entries.keys().filter((key) => entries.get(key).includes('a'));
        t.deepEqual([...keysFiledUnder(entries, byLetter, 'a')].sort(), expected);
      }
    }
  };
  fc.assert(
    fc.property(fc.array(fc.array(change, { maxLength: 60, size: 'max' }), { maxLength: 12 }), holds),
    runs(100),
  );
});

test('a list keeps its entries in key order as it grows past a short one and shrinks again', (t) => {
  const holds = (changes) => {
    const versions = [[Entries.empty(false), new Map()]];
    for (const [number, entry] of changes) {
      const [before, former] = versions.at(-1);
      const [draft, model, key] = [before.edit(), new Map(former), String(number % 14)];
      for (const each of [draft, model]) each[entry === undefined ? 'delete' : 'set'](key, entry);
      const after = draft.finish() ?? versions[0][0];
      const expected = former.get(key) === entry ? [] : [[key, former.get(key), entry]];
      t.deepEqual(after.differencesFrom(before), expected);
      versions.push([after, model]);
    }
    for (const [entries, model] of versions) {
      const keys = [...model.keys()].sort();
      t.deepEqual(
        [...entries.pairs()],
        keys.map((key) => [key, model.get(key)]),
      );
      t.deepEqual(
        ['', ...keys].map((key) => entries.keyAfter(key)),
        [...keys, undefined],
      );
    }
  };
  fc.assert(fc.property(fc.array(change, { maxLength: 40, size: 'max' }), holds), runs(30));
});

test('a long list is known to have no duplicates only while it has none', (t) => {
  const withEntries = (entries, pairs) => {
    const draft = entries.edit();
    for (const [key, entry] of pairs) draft.set(key, entry);
    return draft.finish();
  };
  const pairs = [...'abcdefghijkl'].map((letter) => [letter, letter]);
  const distinct = withEntries(Entries.empty(false), pairs);
  t.false(mayHaveDuplicates(distinct, byLetter));
  t.true(mayHaveDuplicates(withEntries(distinct, [['m', 'a']]), byLetter));
  t.true(mayHaveDuplicates(withEntries(Entries.empty(false), [...pairs, ['m', 'a']]), byLetter));
});

test('the first free number is the one that counting up would find', (t) => {
  const holds = (steps) => {
    const [taken, model] = [new AllocatedNumbers([], Number), []];
    for (const [number, isFreed] of steps) {
      const frees = isFreed && model.includes(number);
      if (frees) model.splice(model.indexOf(number), 1);
      else model.push(number);
      taken.count(number, frees ? -1 : 1);
      let free = 3;
      while (model.includes(free)) free++;
      t.is(taken.firstFreeFrom(3), free);
    }
  };
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(9), fc.boolean()), { maxLength: 50, size: 'max' }), holds),
    runs(100),
  );
});
