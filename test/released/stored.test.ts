// What users stored with a release opens, whole, in every later one.
import test from 'ava';
import { restoreState } from './support/state.js';
import { replay } from './support/transcript.js';
import { Workplace } from './support/workplace.js';

const place = new Workplace();
test.after.always(() => place.close());

test.before(() => restoreState(place));

replay(test, place, 'stored.json');
