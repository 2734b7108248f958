import { mkdirSync, readFileSync } from 'node:fs';
import Sqlite from 'libsql';

/** Makes the folder `state` of a workplace from the release's dump of it. */
export function restoreState(place, dump = place.path('state.sql')) {
  mkdirSync(place.path('state'), { mode: 0o700 });
  const database = new Sqlite(place.path('state/state.db'));
  database.exec(readFileSync(dump, 'utf8'));
  database.close();
}
