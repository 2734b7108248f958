import { compareStrings, getOrCreate } from '../../../common/collections.js';
import type { Cursor } from '../../../data/tree/cursor.js';
import { type BeforeAfter, up } from '../../by-name.js';
import { allAt, allHaving, changesAt, optionalValue, optionalValues, sidesOf } from '../../optional-nodes.js';
import { CABLE_ROW, HOST, HOST_CABLE, MAPPED_DEVICE, VTF } from '../../paths.js';

/** A cable from a server to a switch. */
export interface Link {
  readonly device: string;
  readonly port: string;
  readonly host: string;
  readonly connids: readonly string[];
  /** The number of its port channel, if it is part of a vPC. */
  readonly channel: string | undefined;
}

const MAPPED_SERVER = `${MAPPED_DEVICE}/ports/port/servers/server`;

/** The hosts, the `uuid-servers` and the device-to-server map may each describe a cable, and any one is enough. */
export function linksOf(
  site: Cursor | undefined,
  host: string,
  vpcPeersOf: (device: string) => readonly string[],
): Link[] {
  const described = [
    ...allHaving(site, `${CABLE_ROW}/server-id`, host).map((row) =>
      ['torname', 'portname', 'connid', 'vpcid'].map((leaf) => optionalValue(row, leaf)),
    ),
    ...allHaving(site, `${HOST}/hostname`, host)
      .flatMap((entry) => allAt(entry, HOST_CABLE))
      .map((cable) => ['device-name', 'port-name', 'connid'].map((leaf) => optionalValue(cable, leaf))),
    ...allHaving(site, `${MAPPED_SERVER}/name`, host).map((server) =>
      ['device', 'port'].map((list) => optionalValue(up(server, list), 'name')),
    ),
  ];
  const cables = new Map<string, { device: string; port: string; connids: string[]; vpcid: number }>();
  for (const [device, port, connid, vpcid = '0'] of described) {
    if (!device || !port) continue;
    const cable = getOrCreate(cables, `${device}\0${port}`, () => ({ device, port, connids: [], vpcid: 0 }));
    if (connid !== undefined && !cable.connids.includes(connid)) cable.connids.push(connid);
    cable.vpcid = Math.max(cable.vpcid, Number(vpcid));
  }
  const all = [...cables].sort(([a], [b]) => compareStrings(a, b)).map(([, cable]) => cable);
  return all.map(({ device, port, connids, vpcid }) => {
    const peers = vpcPeersOf(device);
    const isVpc = all.some((other) => peers.includes(other.device));
    // Without a vpcid, both peers number the port channel after the same port.
    const first = all.find((other) => other.device === device || peers.includes(other.device));
    const channel = vpcid > 0 ? String(vpcid) : isVpc ? channelFor(first?.port ?? port) : undefined;
    return { device, port, host, connids, channel };
  });
}

/** Ethernet1/5 gives 105, and port-channel7 gives 7. */
function channelFor(port: string): string {
  const [number = 0, slot = 0] = (port.match(/\d{1,4}/g) ?? []).map(Number).reverse();
  return String(slot * 100 + number);
}

export function hostsWithCable(site: Cursor | undefined, connid: string): string[] {
  return hostsIn(site, 'connid', 'connid', connid);
}

export function hostsOfSwitch(site: Cursor | undefined, device: string): string[] {
  const mapped = optionalValues(
    allHaving(site, `${MAPPED_DEVICE}/name`, device)[0],
    'ports/port/servers/server/name',
  );
  return [...new Set([...hostsIn(site, 'torname', 'device-name', device), ...mapped])].sort();
}

function hostsIn(site: Cursor | undefined, rowLeaf: string, cableLeaf: string, value: string): string[] {
  return [
    ...new Set([
      ...allHaving(site, `${CABLE_ROW}/${rowLeaf}`, value).flatMap((row) => optionalValues(row, 'server-id')),
      ...allHaving(site, `${HOST}/${HOST_CABLE}/${cableLeaf}`, value).flatMap((cable) =>
        optionalValues(up(cable, 'host'), 'hostname'),
      ),
    ]),
  ];
}

/** The hosts whose cables or forwarder a transaction may have changed. */
export function recabledHosts(site: BeforeAfter): string[] {
  return [
    [CABLE_ROW, 'server-id'],
    [HOST, 'hostname'],
    [MAPPED_SERVER, 'name'],
    [VTF, 'binding-host-name'],
  ].flatMap(([path = '', leaf = '']) =>
    [...changesAt(site, path)].flatMap(sidesOf).flatMap((entry) => optionalValues(entry, leaf)),
  );
}
