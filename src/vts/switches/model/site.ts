import { getOrCreate } from '../../../common/collections.js';
import type { Cursor } from '../../../data/tree/cursor.js';
import { up } from '../../by-name.js';
import { allAt, allHaving, has, optionalValue, optionalValues } from '../../optional-nodes.js';
import { DEVICE, PORT, SITE, SITE_ID, TEMPLATE, TEMPLATE_NAME, TRUNK, VTF, XRVR_GROUP } from '../../paths.js';
import { type Binding, bindingOf } from './bindings.js';
import { hostsWithCable, type Link, linksOf } from './cabling.js';
import { type Pool, segmentPoolOf } from './pool.js';
import { readSwitch, type Switch } from './switch.js';

/** Where a port meets a switch: on a cable, or in a forwarder that a VTSR controls. */
export interface Attachment {
  readonly device: string;
  readonly via: Link | { readonly vtf: string };
  readonly binding: Binding;
}

const BORDER_ROLES = ['border-leaf', 'dci'].map((role) => `cisco-vts-identities:${role}`);

/** One version of a site, which remembers what it has looked up. The site need not exist in that version. */
export class Site {
  readonly cursor: Cursor | undefined;
  readonly segmentPool: Pool;
  private readonly switches = new Map<string, Switch | null>();
  private readonly links = new Map<string, Link[]>();
  private readonly ends = new Map<string, Omit<Attachment, 'binding'>[]>();
  private readonly subPorts = new Map<string, Map<string, Binding[]>>();
  private borders: string[] | undefined;

  constructor(
    readonly root: Cursor,
    readonly id: string,
  ) {
    [this.cursor] = allHaving(root, `${SITE}/id`, id);
    this.segmentPool = segmentPoolOf(this.cursor);
  }

  switchNames(): string[] {
    return allHaving(this.root, `${DEVICE}/${SITE_ID}`, this.id).flatMap(({ parent }) =>
      optionalValues(parent, 'name'),
    );
  }

  switchNamed(name: string): Switch | undefined {
    const read = (): Switch | null => {
      const device = deviceEntry(this.root, name);
      if (!device || !this.cursor || !this.holds(device)) return null;
      this.borders ??= BORDER_ROLES.flatMap((role) =>
        allHaving(this.root, `${DEVICE}/device-info/device-use`, role),
      )
        .flatMap(({ parent }) => (parent && this.holds(parent) ? optionalValues(parent, 'name') : []))
        .sort();
      return readSwitch(device, this.cursor, this.borders);
    };
    return getOrCreate(this.switches, name, read) ?? undefined;
  }

  linksOf(host: string): Link[] {
    return getOrCreate(this.links, host, () =>
      linksOf(this.cursor, host, (name) => this.switchNamed(name)?.vpcPeers ?? []),
    );
  }

  /** A host with a VTF is served by the site's VTSRs. Any other port is on its cables, or else on all of its host's. */
  attachmentsOf(binding: Binding): Attachment[] {
    const { host, connids, isUp } = binding;
    const find = (): Omit<Attachment, 'binding'>[] => {
      const hosts =
        connids.length > 0 ? new Set(connids.flatMap((id) => hostsWithCable(this.cursor, id))) : [host];
      return [...hosts].flatMap((each): Omit<Attachment, 'binding'>[] => {
        const forwarded = this.forwardersOf(each);
        if (forwarded.length > 0) return forwarded;
        const all = this.linksOf(each);
        const named = all.filter(
          (link) => connids.length === 0 || link.connids.some((id) => connids.includes(id)),
        );
        // Both ends of a vPC must carry the same VLANs.
        return all
          .filter((link) =>
            named.some(
              (other) => other === link || (link.channel !== undefined && other.channel === link.channel),
            ),
          )
          .map((via) => ({ device: via.device, via }));
      });
    };
    return isUp
      ? getOrCreate(this.ends, [host, ...connids].join('\0'), find).map((end) => ({ ...end, binding }))
      : [];
  }

  forwardersOf(host: string): { device: string; via: { vtf: string } }[] {
    const vtfs = allHaving(this.cursor, `${VTF}/binding-host-name`, host).flatMap((vtf) =>
      optionalValues(vtf, 'ip'),
    );
    if (vtfs.length === 0) return [];
    const vtsrs = [...new Set(optionalValues(this.cursor, `${XRVR_GROUP}/devices/device/name`))];
    return vtsrs
      .filter((name) => this.switchNamed(name)?.os === 'ios-xr')
      .flatMap((device) => vtfs.sort().map((vtf) => ({ device, via: { vtf } })));
  }

  /** The sub-ports of trunks that are on a network. Each is bound where its parent port is, with its own tag. */
  subPortBindings(topology: Cursor | undefined, network: string): Binding[] {
    const [tenant, id] = [optionalValue(up(topology, 'tenant'), 'name'), optionalValue(topology, 'id')];
    const read = (): Map<string, Binding[]> => {
      const byNetwork = new Map<string, Binding[]>();
      const bindingFor = (holder: Cursor): Binding | undefined =>
        allHaving(topology, `${PORT}/id`, optionalValue(holder, 'port-id')).map(bindingOf)[0];
      const trunks = allHaving(this.cursor, `${TRUNK}/tenant-name`, tenant).sort((a, b) =>
        a.compareToSibling(b),
      );
      for (const trunk of trunks.filter((each) => optionalValue(each, 'topology-id') === id)) {
        const parent = bindingFor(trunk);
        for (const subPort of allAt(trunk, 'sub-ports')) {
          const [own, tag] = [bindingFor(subPort), optionalValue(subPort, 'segmentation-id')];
          if (!parent || !own) continue;
          const { host, connids } = parent;
          getOrCreate(byNetwork, own.network, () => []).push({
            ...own,
            host,
            connids,
            isUntagged: false,
            tag: tag === undefined ? tag : Number(tag),
            isSubPort: true,
          });
        }
      }
      return byNetwork;
    };
    return getOrCreate(this.subPorts, `${tenant}\0${id}`, read).get(network) ?? [];
  }

  /** The templates that a network, router or tenant names. */
  templatesOf(owner: Cursor | undefined): Cursor[] {
    return optionalValues(owner, TEMPLATE_NAME).flatMap((name) =>
      allHaving(this.cursor, `${TEMPLATE}/name`, name),
    );
  }

  private holds(device: Cursor): boolean {
    return !has(device, SITE_ID) || optionalValue(device, SITE_ID) === this.id;
  }
}

export function deviceEntry(root: Cursor, name: string): Cursor | undefined {
  return allHaving(root, `${DEVICE}/name`, name)[0];
}
