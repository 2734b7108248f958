import test from 'ava';
import fc from 'fast-check';
import { keysFiledUnder } from '../../src/data/indexes/value-index.js';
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
