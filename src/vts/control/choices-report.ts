import type { Cursor } from '../../data/tree/cursor.js';
import { allAt, optionalValue } from '../optional-nodes.js';
import { DEVICE, HOST, PAIR, SITE, TENANT, XRVR_GROUP } from '../paths.js';
import type { ChoicesReport } from './documents.js';

const MOST_CHOICES = 1000;

/** The names that exist in running. `wantedSite` narrows those that belong to a site. */
export function choicesReport(root: Cursor, wantedSite: string | undefined): ChoicesReport {
  const sites = allAt(root, SITE);
  const chosen = sites.filter(
    (site) =>
      wantedSite === undefined || ['name', 'id'].some((leaf) => optionalValue(site, leaf) === wantedSite),
  );
  const inChosen = (path: string): Cursor[] => chosen.flatMap((site) => allAt(site, path));
  return {
    site: namesOf(sites, 'name', 'id'),
    device: namesOf(allAt(root, DEVICE), 'name'),
    pair: namesOf(inChosen(PAIR), 'name'),
    host: namesOf(inChosen(HOST), 'hostname'),
    tenant: namesOf(inChosen(TENANT), 'name'),
    group: namesOf(inChosen(XRVR_GROUP), 'name'),
  };
}

/** An entry is named by the first of `leaves` that it has. */
function namesOf(entries: readonly Cursor[], ...leaves: string[]): string[] {
  const names = entries
    .slice(0, MOST_CHOICES)
    .flatMap((entry) => leaves.flatMap((leaf) => optionalValue(entry, leaf) ?? []).slice(0, 1));
  return [...new Set(names)].sort();
}
