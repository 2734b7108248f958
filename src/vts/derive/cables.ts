import { createHash } from 'node:crypto';
import { quote } from '../../common/wording.js';
import type { Edit } from '../../data/edit/edit.js';
import { RpcError } from '../../data/rpc-error.js';
import type { Cursor } from '../../data/tree/cursor.js';
import {
  type BeforeAfter,
  changed,
  deleted,
  having,
  merge,
  remove,
  select,
  up,
  valueAt,
} from '../by-name.js';
import { CABLE_ROW, HOST, HOST_CABLE, MAPPED_DEVICE } from '../paths.js';

/** A switch port and the server behind it. Both the list of hosts and the port map can describe the same cable. */
interface Cable {
  readonly device: string;
  readonly port: string;
  readonly server: string;
}

const MAPPED_SERVER = 'ports/port/servers/server';

/** From a host's `interface` or the port map's `server`. */
function cableOf(entry: Cursor): Cable {
  const [device = '', port = '', server = ''] =
    entry.localName === 'interface'
      ? [valueAt(entry, 'device-name'), valueAt(entry, 'port-name'), valueAt(up(entry, 'host'), 'hostname')]
      : [up(entry, 'device'), up(entry, 'port'), entry].map((each) => valueAt(each, 'name'));
  return { device, port, server };
}

/** Keeps one `uuid-server` row for each cable, and gives a host's cable its `connid`. */
export function keepCableRows(site: BeforeAfter): Edit[] {
  const sides = (path: string): Cursor[] =>
    changed(site, path).flatMap(({ before, after }) => [before ?? [], after ?? []].flat());
  const entries = [
    ...sides(HOST).flatMap((host) => select(host, HOST_CABLE)),
    ...sides(`${MAPPED_DEVICE}/${MAPPED_SERVER}`),
  ];
  // A row that a client deletes comes back while its cable exists.
  const lost = deleted(changed(site, CABLE_ROW)).map(cableInRow);
  const cables = new Map([...entries.map(cableOf), ...lost].map((cable) => [JSON.stringify(cable), cable]));
  const { after } = site;
  const kept = after ? [...cables.values()].map((cable) => keepRow(after, cable, site.before)) : [];
  // Removals go first, since a connid may move from one cable to another.
  return [...kept.flatMap(({ stale }) => stale.map(remove)), ...kept.flatMap(({ edits }) => edits)];
}

function cableInRow(row: Cursor): Cable {
  const [device = '', port = '', server = ''] = ['torname', 'portname', 'server-id'].map((leaf) =>
    valueAt(row, leaf),
  );
  return { device, port, server };
}

function entriesFor(
  site: Cursor,
  { device, port, server }: Cable,
): Record<'hostCable' | 'mapped', Cursor | undefined> {
  const isThis = (entry: Cursor): boolean => cableOf(entry).device === device && cableOf(entry).port === port;
  const hostCable = having(site, `${HOST}/hostname`, server)
    .flatMap((host) => select(host, HOST_CABLE))
    .find(isThis);
  const mapped = having(site, `${MAPPED_DEVICE}/${MAPPED_SERVER}/name`, server).find(isThis);
  return { hostCable, mapped };
}

function keepRow(site: Cursor, cable: Cable, before: Cursor | undefined): { stale: Cursor[]; edits: Edit[] } {
  const { device, port, server } = cable;
  const { hostCable, mapped } = entriesFor(site, cable);
  const rows = having(site, `${CABLE_ROW}/server-id`, server).filter(
    (row) => valueAt(row, 'torname') === device && valueAt(row, 'portname') === port,
  );
  if (!hostCable && !mapped) return { stale: rows, edits: [] };

  const connid =
    valueAt(hostCable, 'connid') ?? valueAt(rows[0], 'connid') ?? uuidOf([valueAt(site, 'id'), cable]);
  const [holder] = having(site, `${CABLE_ROW}/connid`, connid).filter(
    (each) => !rows.some((own) => own.key === each.key),
  );
  const other = holder && cableInRow(holder);
  const rival = other && entriesFor(site, other);
  if (rival && (rival.hostCable ? valueAt(rival.hostCable, 'connid') === connid : rival.mapped)) {
    // The first release let cables share a connid. That must not block other changes of their hosts.
    if (before && valueAt(entriesFor(before, cable).hostCable, 'connid') === connid) {
      return { stale: [], edits: [] };
    }
    const message = `the connid ${connid} belongs to the cable of ${quote(other.server)} on ${other.device} ${other.port}`;
    throw new RpcError('operation-failed', message, {
      path: (hostCable ?? holder).path,
      appTag: 'duplicate-connid',
    });
  }
  const host = up(hostCable, 'host');
  const row = {
    connid,
    torname: device,
    portname: port,
    'server-id': server,
    'interface-name': valueAt(hostCable, 'interface-name') ?? valueAt(mapped, 'interface-name'),
    'server-type': valueAt(host, 'type') ?? valueAt(mapped, 'type'),
    role: valueAt(host, 'role'),
  };
  return {
    stale: rows.filter((each) => valueAt(each, 'connid') !== connid),
    edits: [
      ...(hostCable ? merge(hostCable, { connid }) : []),
      ...merge(site, { 'cisco-vts': { 'uuid-servers': { 'uuid-server': row } } }),
    ],
  };
}

/** A UUID that is a hash of `value`, so that a drill or a seed gives the same configuration each time. */
function uuidOf(value: unknown): string {
  const hex = createHash('sha256').update(JSON.stringify(value)).digest('hex');
  return hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-8$3-8$4-$5');
}
