// Networks and routers are what VTS puts on switches. This file finds the switches that each of them is on.
import { withDeferrals } from '../../../common/deferral.js';
import { isPauseDue, type Work } from '../../../common/work.js';
import type { Cursor } from '../../../data/tree/cursor.js';
import { compareDocumentOrder } from '../../../xpath/node.js';
import { eachAt, up } from '../../by-name.js';
import { allAt, allHaving, has, optionalValue, optionalValues } from '../../optional-nodes.js';
import { NETWORK, ROUTER, ROUTER_INTERFACE, SUBNET, TOPOLOGY } from '../../paths.js';
import { bindingsIn } from './bindings.js';
import type { Attachment, Site } from './site.js';
import type { Switch } from './switch.js';

const NETWORK_ID = `${TOPOLOGY}/${NETWORK}/id`;
const ROUTER_ID = `${TOPOLOGY}/${ROUTER}/id`;

/** Unique in a site. It is stored with allocations, so its form must never change. */
export type ServiceId = `${'network' | 'router'} ${string}`;

export interface Network {
  readonly kind: 'network';
  readonly id: ServiceId;
  readonly entry: Cursor;
  /** Its own topology first, and then those that it is shared with. */
  readonly topologies: readonly Cursor[];
  readonly attachments: readonly Attachment[];
  readonly switches: readonly Switch[];
  /** The switches that have its gateway addresses. */
  readonly gateways: readonly Switch[];
}

export interface Router {
  readonly kind: 'router';
  readonly id: ServiceId;
  readonly entry: Cursor;
  readonly switches: readonly Switch[];
}

export type Service = Network | Router;

export function serviceIdOf(entry: Cursor): ServiceId {
  return `${entry.localName === 'router' ? 'router' : 'network'} ${optionalValue(entry, 'id') ?? ''}`;
}

/** The networks and routers in a tenant or a site. */
export function* serviceIdsIn(scope: Cursor | undefined): Work<ServiceId[]> {
  const topology = scope?.localName === 'tenant' ? 'topologies/topology' : TOPOLOGY;
  const ids: ServiceId[] = [];
  for (const path of [`${topology}/${NETWORK}`, `${topology}/${ROUTER}`]) {
    for (const entry of has(scope, path) ? eachAt(scope, path) : []) {
      ids.push(serviceIdOf(entry));
      if (isPauseDue()) yield;
    }
  }
  return ids;
}

export function readService(site: Site, id: ServiceId): Work<Service | undefined> {
  const key = id.slice(id.indexOf(' ') + 1);
  return id.startsWith('router') ? readRouter(site, key) : readNetwork(site, key);
}

/** The entries with an id, with the one that shares itself first. */
function entriesWithId(site: Site, path: string, id: string): Cursor[] {
  const entries = allHaving(site.cursor, path, id);
  if (entries.length < 2) return entries;
  const rank = (entry: Cursor): number => Number(optionalValue(entry, 'shared') !== 'true');
  return entries.sort((a, b) => rank(a) - rank(b) || compareDocumentOrder(a, b));
}

export function* readNetwork(site: Site, id: string): Work<Network | undefined> {
  const entries = yield* withDeferrals(() => entriesWithId(site, NETWORK_ID, id));
  const [entry] = entries;
  if (!entry) return undefined;
  const topologies = entries.flatMap((each) => up(each, 'topology') ?? []);
  const attachments: Attachment[] = [];
  for (const topology of topologies) {
    for (const binding of [...(yield* bindingsIn(topology, id)), ...site.subPortBindings(topology, id)]) {
      attachments.push(...site.attachmentsOf(binding));
    }
  }
  if (attachments.length === 0) {
    return {
      kind: 'network',
      id: `network ${id}`,
      entry,
      topologies,
      attachments,
      switches: [],
      gateways: [],
    };
  }
  const leaves = switchesNamed(
    site,
    attachments.map(({ device }) => device),
  );
  const gateways = switchesNamed(
    site,
    leaves.flatMap((leaf) => leaf.gateways),
  );
  const borders = extendsToCore(entry)
    ? switchesNamed(
        site,
        leaves.flatMap((leaf) => leaf.borders),
      )
    : [];
  const switches = [...new Set([...leaves, ...gateways, ...borders])];
  return { kind: 'network', id: `network ${id}`, entry, topologies, attachments, switches, gateways };
}

function extendsToCore(network: Cursor): boolean {
  const own = optionalValue(network, 'extend-to-core') ?? 'none';
  return (
    (own === 'none'
      ? optionalValue(up(network, 'tenant'), 'network-extensions/extend-networks-to-core')
      : own) === 'yes'
  );
}

/** A router is wherever its networks have their gateways, and on the borders too if it leads outside. */
function* readRouter(site: Site, id: string): Work<Router | undefined> {
  const entries = yield* withDeferrals(() => entriesWithId(site, ROUTER_ID, id));
  const [entry] = entries;
  if (!entry) return undefined;
  const gateways = new Set<Switch>();
  for (const network of new Set(entries.flatMap(networksOfRouter))) {
    for (const gateway of (yield* readNetwork(site, network))?.gateways ?? []) gateways.add(gateway);
    if (isPauseDue()) yield;
  }
  const leadsOutside =
    optionalValue(entry, 'router-gateway') !== undefined ||
    optionalValue(entry, 'provider-router') === 'true';
  const borders = leadsOutside
    ? switchesNamed(
        site,
        [...gateways].flatMap((each) => each.borders),
      )
    : [];
  return { kind: 'router', id: `router ${id}`, entry, switches: [...new Set([...gateways, ...borders])] };
}

function switchesNamed(site: Site, names: readonly string[]): Switch[] {
  const distinct = names.length > 1 ? [...new Set(names)].sort() : names;
  return distinct.map((name) => site.switchNamed(name)).filter((device) => device !== undefined);
}

export function networksOfRouter(router: Cursor): string[] {
  return allHaving(
    up(router, 'topology'),
    `${ROUTER_INTERFACE}/router-id`,
    optionalValue(router, 'id'),
  ).flatMap(networksOfInterface);
}

export function networksOfInterface(routerInterface: Cursor): string[] {
  return allHaving(
    up(routerInterface, 'topology'),
    `${SUBNET}/id`,
    optionalValue(routerInterface, 'subnet-id'),
  ).flatMap((subnet) => optionalValues(subnet, 'network-id'));
}

export function subnetsOf({ entry }: Network, topology: Cursor | undefined): Cursor[] {
  return allHaving(topology, `${SUBNET}/network-id`, optionalValue(entry, 'id')).sort((a, b) =>
    a.compareToSibling(b),
  );
}

export function routersOf(network: Network): Cursor[] {
  return network.topologies
    .filter((topology) => allAt(topology, 'interfaces')[0]?.origin === 'stored')
    .flatMap((topology) => subnetsOf(network, topology).flatMap(routersOfSubnet));
}

export function routersOfSubnet(subnet: Cursor): Cursor[] {
  const topology = up(subnet, 'topology');
  return allHaving(topology, `${ROUTER_INTERFACE}/subnet-id`, optionalValue(subnet, 'id')).flatMap((each) =>
    allHaving(topology, `${ROUTER}/id`, optionalValue(each, 'router-id')),
  );
}

export function vrfOf(router: Cursor): string {
  const given = optionalValue(router, 'vrf-name') ?? '';
  return given === ''
    ? `${optionalValue(up(router, 'tenant'), 'name')}-${optionalValue(router, 'id')}`
    : given;
}
