// Narrows a transaction down to the services that must be compared, so that a commit costs by the size of its
// change. Naming too many only costs time: a switch is needed if the comparison finds that its configuration differs.
import { isDeepStrictEqual } from 'node:util';
import { isPauseDue, type Work } from '../../../common/work.js';
import type { Cursor } from '../../../data/tree/cursor.js';
import { childrenOf } from '../../../yang/nodes.js';
import { type BeforeAfter, nodesAt, up } from '../../by-name.js';
import {
  allAt,
  allHaving,
  changesAt,
  isChangedAt,
  optionalValue,
  optionalValues,
  sidesOf,
} from '../../optional-nodes.js';
import {
  DEVICE,
  NETWORK,
  PORT,
  PORT_EXTENSION,
  ROUTE_REFLECTOR,
  ROUTER,
  ROUTER_INTERFACE,
  SUBNET,
  TEMPLATE,
  TEMPLATE_NAME,
  TENANT,
  TOPOLOGY,
  TRUNK,
  VTF,
  XRVR_GROUP,
} from '../../paths.js';
import { isBoundAlike } from './bindings.js';
import { hostsOfSwitch, recabledHosts } from './cabling.js';
import type { Pool } from './pool.js';
import {
  networksOfInterface,
  networksOfRouter,
  type ServiceId,
  serviceIdOf,
  serviceIdsIn,
  vrfOf,
} from './services.js';
import type { Site } from './site.js';

const TRUNK_PARENT = `${TRUNK}/port-id`;

export interface Affected {
  readonly services: Set<ServiceId>;
  /** The switches whose own configuration, apart from services, may differ. */
  readonly switches: readonly string[];
}

/** `servicesUsing` gives the services that have a number from a pool. */
export function* findAffected(
  before: Site,
  after: Site,
  servicesUsing: (pool: Pool) => Work<ServiceId[]>,
): Work<Affected> {
  const search = new Search(before, after);
  yield* search.overlay();
  const switches = yield* search.fabric(servicesUsing);
  return { services: search.services, switches };
}

class Search {
  readonly services = new Set<ServiceId>();
  /** Saves making a service id for each of a network's ports. */
  private readonly networks = new Set<string>();
  private readonly siteDepth: number;
  private readonly site: BeforeAfter;
  private readonly versions: readonly Cursor[];
  private readonly hasTrunks: boolean;

  constructor(
    private readonly before: Site,
    private readonly after: Site,
  ) {
    this.site = { before: before.cursor, after: after.cursor };
    this.versions = sidesOf(this.site);
    this.siteDepth = this.versions[0]?.depth ?? 0;
    this.hasTrunks = this.versions.some((site) => allAt(site, 'cisco-vts/trunks')[0]?.origin === 'stored');
  }

  *overlay(): Work<void> {
    for (const tenant of changesAt(this.site, TENANT)) {
      if (!['network-extensions', 'template-maps'].some((path) => isChangedAt(tenant, path))) continue;
      yield* this.addServicesIn(tenant.after);
    }
    yield* this.each(`${TOPOLOGY}/${NETWORK}`, (network) => this.services.add(serviceIdOf(network)));
    yield* this.each(`${TOPOLOGY}/${SUBNET}`, (subnet) =>
      this.addNetworks(optionalValues(subnet, 'network-id')),
    );
    yield* this.each(`${TOPOLOGY}/${ROUTER_INTERFACE}`, (each) => {
      this.services.add(`router ${optionalValue(each, 'router-id') ?? ''}`);
      this.addNetworks(networksOfInterface(each));
    });
    for (const change of changesAt(this.site, `${TOPOLOGY}/${ROUTER}`)) {
      const routers = sidesOf(change);
      this.add(routers.map(serviceIdOf));
      if (new Set(routers.map(vrfOf)).size > 1) this.addNetworks(routers.flatMap(networksOfRouter));
    }
    for (const change of changesAt(this.site, `${TOPOLOGY}/${PORT}`)) {
      const { before, after } = change;
      if (!before || !after || !isBoundAlike(before, after)) {
        for (const port of sidesOf(change)) this.addPort(port);
      }
      if (isPauseDue()) yield;
    }
    yield* this.each(TRUNK, (trunk) => this.addTrunk(trunk));
  }

  *fabric(servicesUsing: (pool: Pool) => Work<ServiceId[]>): Work<string[]> {
    const { before, after, site } = this;
    const differs = (name: string): boolean =>
      !isDeepStrictEqual(before.switchNamed(name), after.switchNamed(name));
    const devices = [...changesAt({ before: before.root, after: after.root }, DEVICE)]
      .flatMap(sidesOf)
      .flatMap((device) => optionalValues(device, 'name'));
    // A route reflector's address is in the configuration of other switches.
    const isReflector = (name: string): boolean => optionalValues(site.after, ROUTE_REFLECTOR).includes(name);
    if (!this.isFabricChanged() && !devices.some((name) => differs(name) || isReflector(name))) {
      return [...new Set(devices)];
    }

    const switches = [...new Set([...before.switchNames(), ...after.switchNames(), ...devices])];
    const hosts = new Set(recabledHosts(site));
    let isAll = !isDeepStrictEqual(before.segmentPool, after.segmentPool);
    for (const name of switches) {
      if (isPauseDue()) yield;
      if (!differs(name)) continue;
      const old = before.switchNamed(name);
      for (const host of this.versions.flatMap((version) => hostsOfSwitch(version, name))) hosts.add(host);
      // A service on a Nexus is found by its VLAN there, unless it is still waiting for a larger pool.
      // On IOS XR nothing records where services are.
      const pool = after.switchNamed(name)?.vlanPool;
      if (old?.os === 'ios-xr' || (old && pool && !isDeepStrictEqual(old.vlanPool, pool))) isAll = true;
      else if (old) this.add(yield* servicesUsing(old.vlanPool));
    }
    if (isChangedAt(site, XRVR_GROUP) || devices.some(differs)) {
      for (const host of optionalValues(site.after, `${VTF}/binding-host-name`)) hosts.add(host);
    }
    for (const host of hosts) yield* this.addHost(host);
    for (const change of changesAt(site, TEMPLATE)) {
      for (const template of sidesOf(change)) yield* this.addUsersOf(optionalValue(template, 'name'));
      if (isPauseDue()) yield;
    }
    yield* this.each(PORT_EXTENSION, (extension) => {
      for (const port of this.ports('port-extension-id', optionalValue(extension, 'id'))) this.addPort(port);
    });
    if (isAll) yield* this.addServicesIn(site.after);
    return switches;
  }

  /** Whether anything has changed but the overlay. */
  private isFabricChanged(): boolean {
    const parts = this.versions
      .slice(0, 1)
      .flatMap(({ schema }) => nodesAt(schema, 'cisco-vts'))
      .flatMap(childrenOf);
    return (
      this.versions.length < 2 ||
      isChangedAt(this.site, 'resource-pools') ||
      parts.some(
        ({ name }) => name !== 'tenants' && name !== 'trunks' && isChangedAt(this.site, `cisco-vts/${name}`),
      )
    );
  }

  private *addHost(host: string): Work<void> {
    const [old, now] = [this.before, this.after].map((site) => [site.linksOf(host), site.forwardersOf(host)]);

    if (isDeepStrictEqual(old, now)) return;
    const connids = [this.before, this.after]
      .flatMap((site) => site.linksOf(host))
      .flatMap((link) => link.connids);
    const byCable = [...new Set(connids)].flatMap((id) => this.ports('connid/id', id));
    for (const port of [...this.ports('binding-host-id', host), ...byCable]) {
      this.addPort(port);
      if (isPauseDue()) yield;
    }
  }

  /** Ports that the transaction has changed are found by `overlay`, so one version is enough. */
  private ports(path: string, value: string | undefined): Cursor[] {
    return allHaving(this.site.before, `${TOPOLOGY}/${PORT}/${path}`, value).flatMap(
      (holder) => up(holder, 'port') ?? [],
    );
  }

  private addPort(port: Cursor): void {
    this.addNetwork(optionalValue(port, 'network-id') ?? '');
    if (!this.hasTrunks) return;
    for (const trunk of allHaving(port.ancestorAt(this.siteDepth), TRUNK_PARENT, optionalValue(port, 'id'))) {
      this.addTrunk(trunk);
    }
  }

  private addTrunk(trunk: Cursor): void {
    const [tenant] = allHaving(up(trunk, 'site'), `${TENANT}/name`, optionalValue(trunk, 'tenant-name'));
    const ports = optionalValues(trunk, 'sub-ports/port-id').flatMap((id) =>
      allHaving(tenant, `topologies/topology/${PORT}/id`, id),
    );
    this.addNetworks(ports.flatMap((port) => optionalValues(port, 'network-id')));
  }

  private *addUsersOf(template: string | undefined): Work<void> {
    for (const path of [TENANT, `${TOPOLOGY}/${NETWORK}`, `${TOPOLOGY}/${ROUTER}`]) {
      for (const owner of allHaving(this.site.after, `${path}/${TEMPLATE_NAME}`, template).flatMap(
        ({ parent }) => parent?.parent ?? [],
      )) {
        if (path === TENANT) yield* this.addServicesIn(owner);
        else this.services.add(serviceIdOf(owner));
      }
    }
  }

  private *addServicesIn(scope: Cursor | undefined): Work<void> {
    for (const id of yield* serviceIdsIn(scope)) {
      this.services.add(id);
      if (isPauseDue()) yield;
    }
  }

  private addNetworks(ids: readonly string[]): void {
    for (const id of ids) this.addNetwork(id);
  }

  private addNetwork(id: string): void {
    if (this.networks.has(id)) return;
    this.networks.add(id);
    this.services.add(`network ${id}`);
  }

  private add(ids: readonly ServiceId[]): void {
    for (const id of ids) this.services.add(id);
  }

  /** Visits both versions of each changed entry. */
  private *each(path: string, visit: (entry: Cursor) => unknown): Work<void> {
    for (const change of changesAt(this.site, path)) {
      sidesOf(change).forEach(visit);
      if (isPauseDue()) yield;
    }
  }
}
