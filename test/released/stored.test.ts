// What users stored with a release opens, whole, in every later one.
import { resolve } from 'node:path';
import test from 'ava';
import { restoreState } from './support/state.js';
import { replay } from './support/transcript.js';
import { Workplace } from './support/workplace.js';

const place = new Workplace();
test.after.always(() => place.close());

test.before(() => restoreState(place));

replay(test, place, 'stored.json');

const format2 = new Workplace();
test.after.always(() => format2.close());

test.before(() => restoreState(format2, resolve('test/released/format-2/state.sql')));

replay(test, format2, '../format-2/stored.json');
