// How events choose defaults for the parameters that are not given.
import { randomUUID } from 'node:crypto';
import { quote } from '../../common/wording.js';
import { refuseUnknown } from '../../data/named-parameters.js';
import { RpcError } from '../../data/rpc-error.js';
import type { Cursor } from '../../data/tree/cursor.js';
import { having, select, valueAt } from '../by-name.js';
import { SITE } from '../paths.js';

export type EventParameters = ReadonlyMap<string, string>;

export const SITE_PARAMETER = { site: 'the name or id of the site (default: the first that suits)' };

/** The entry that `wanted` names by one of `leaves`, or else the first. */
export function choose(
  entries: readonly Cursor[],
  what: string,
  wanted: string | undefined,
  leaves: readonly string[] = ['name'],
): Cursor {
  const namesOf = (entry: Cursor): string[] => leaves.flatMap((leaf) => valueAt(entry, leaf) ?? []);
  const chosen = entries.find((entry) => wanted === undefined || namesOf(entry).includes(wanted));
  if (chosen) return chosen;
  if (wanted === undefined) {
    throw new RpcError('data-missing', `this needs a ${what}, and the configuration has none`);
  }
  return refuseUnknown(
    what,
    wanted,
    entries.flatMap((entry) => namesOf(entry).slice(0, 1)),
  );
}

/**
 * The site that `site=` names. The default is the first with data at `path`, which skips a newly created,
 * empty site.
 */
export function chooseSite(root: Cursor, parameters: EventParameters, path: string): Cursor {
  const sites = select(root, SITE);
  const wanted = parameters.get('site');
  const suitable = wanted === undefined ? sites.find((site) => select(site, path).length > 0) : undefined;
  return suitable ?? choose(sites, 'site', wanted, ['name', 'id']);
}

/**
 * A value that no leaf at `path` has yet: the parameter `name` if it is given, or else one that `make`
 * generates.
 */
export function unusedValue(
  scope: Cursor,
  path: string,
  parameters: EventParameters,
  name: string,
  make: (number: number) => string,
  first = 1,
): string {
  const isTaken = (value: string): boolean => having(scope, path, value).length > 0;
  const given = parameters.get(name);
  if (given === '') throw new RpcError('invalid-value', `${name} must not be empty`);
  if (given !== undefined && isTaken(given)) {
    throw new RpcError('data-exists', `the ${name} ${quote(given)} exists already`);
  }
  return given ?? make(firstUnused(first, (number) => isTaken(make(number))));
}

/** The first number after a run of taken ones, found by doubling and halving, so that a long run costs little. */
function firstUnused(first: number, isTaken: (number: number) => boolean): number {
  let [low, high] = [first - 1, first];
  while (isTaken(high)) [low, high] = [high, high + (high - first + 1)];
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (isTaken(middle)) low = middle;
    else high = middle;
  }
  return high;
}

export function unusedId(scope: Cursor, path: string, parameters: EventParameters): string {
  return unusedValue(scope, path, parameters, 'id', () => randomUUID());
}

/**
 * Numbers hosts with documentation addresses: the upper half of an IPv4 range first, and IPv6 once that is
 * used up.
 */
export function hostAddress(network: '192.0.2' | '198.51.100'): (number: number) => string {
  return (number) =>
    number < 127 ? `${network}.${128 + number}` : `2001:db8:${network.slice(0, 3)}::${hextets(number)}`;
}

function hextets(number: number): string {
  return number
    .toString(16)
    .replace(/^(.+)(.{4})$/, (_, high: string, low: string) => `${high}:${parseInt(low, 16).toString(16)}`);
}
