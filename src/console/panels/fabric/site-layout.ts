import type { FabricReport } from '../../../vts/control/documents.js';

export type Site = FabricReport['sites'][number];
export type Switch = Site['switches'][number];

/** A column may be a fraction, for something that is centred on others. */
export type Placed<Item> = Item & { readonly column: number };

export interface SiteLayout {
  /** Spines and DCIs, and beside them the VTSRs. */
  readonly upper: readonly Placed<Switch>[];
  /** Leaves, with the members of a pair side by side. */
  readonly lower: readonly Placed<Switch>[];
  readonly hosts: readonly Placed<Site['hosts'][number]>[];
  readonly columns: number;
}

export function layOutSite(site: Site): SiteLayout {
  const vtsrs = site.switches.filter(({ isVtsr }) => isVtsr);
  const physical = site.switches.filter(({ isVtsr }) => !isVtsr);
  const spines = physical.filter(({ role }) => role === 'spine' || role === 'dci');
  const firstOfPair = ({ pair }: Switch): number =>
    pair ? physical.findIndex((other) => other.pair?.name === pair.name) : physical.length;
  const leaves = physical
    .filter((each) => !spines.includes(each))
    .sort((a, b) => firstOfPair(a) - firstOfPair(b));

  const width = Math.max(spines.length, leaves.length);
  const inRow = (switches: readonly Switch[], first: number): Placed<Switch>[] =>
    switches.map((each, index) => ({ ...each, column: first + index }));
  const firstSpine = (width - spines.length) / 2;
  const upper = [
    ...inRow(spines, firstSpine),
    ...inRow(vtsrs, Math.max(spines.length > 0 ? firstSpine + spines.length : 0, width - vtsrs.length)),
  ];
  const lower = inRow(leaves, (width - leaves.length) / 2);
  const hosts = placeHosts(site.hosts, [...upper, ...lower]);
  return {
    upper,
    lower,
    hosts,
    columns: Math.max(...[...upper, ...lower, ...hosts].map(({ column }) => column + 1)),
  };
}

/** A switch's part in the fabric, in words. */
export function roleOf({ role, isVtsr, isRouteReflector }: Switch): string {
  return [isVtsr ? 'VTSR' : role.replace('-', ' ').replace('dci', 'DCI'), isRouteReflector && 'RR']
    .filter(Boolean)
    .join(', ');
}

/** Places each host below its switches, or in the nearest free column to the right. */
function placeHosts(hosts: Site['hosts'], switches: readonly Placed<Switch>[]): SiteLayout['hosts'] {
  const preferred = hosts.map((host) => {
    const columns = switches.filter(({ name }) => host.switches.includes(name)).map(({ column }) => column);
    return {
      ...host,
      column: columns.reduce((sum, column) => sum + column, 0) / Math.max(1, columns.length),
    };
  });
  let next = 0;
  return preferred
    .sort((a, b) => a.column - b.column)
    .map((host) => {
      const column = Math.max(host.column, next);
      next = column + 1;
      return { ...host, column };
    });
}
