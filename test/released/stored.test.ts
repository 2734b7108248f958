// What users stored with a release opens, whole, in every later one.
import { mkdirSync, readFileSync } from 'node:fs';
import test from 'ava';
import Sqlite from 'libsql';
import { replay } from './support/transcript.js';
import { Workplace } from './support/workplace.js';

const place = new Workplace();
test.after.always(() => place.close());

test.before(() => {
  mkdirSync(place.path('state'), { mode: 0o700 });
  const database = new Sqlite(place.path('state/state.db'));
  database.exec(readFileSync(place.path('state.sql'), 'utf8'));
  database.close();
});

replay(test, place, 'stored.json');
