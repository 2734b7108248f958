import type { Edit } from '../../data/edit/edit.js';
import type { Cursor } from '../../data/tree/cursor.js';
import { formatUnmaskedPath } from '../../yang/instance-path.js';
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
import { HOST, HOST_CABLE, MAPPED_DEVICE } from '../paths.js';

/** A host's cables appear in the device-to-server map, and leave it again with the host. */
export function mapHosts(site: BeforeAfter): Edit[] {
  const { after } = site;
  if (!after) return [];
  return changed(site, HOST).flatMap(({ after: host }) =>
    select(host, HOST_CABLE).flatMap((cable) => {
      const server = {
        name: valueAt(host, 'hostname'),
        type: valueAt(host, 'type'),
        'interface-name': valueAt(cable, 'interface-name'),
        ip: valueAt(host, 'ip'),
      };
      const port = { name: valueAt(cable, 'port-name'), 'connection-type': 'server', servers: { server } };
      return merge(after, {
        'cisco-vts': { devices: { device: { name: valueAt(cable, 'device-name'), ports: { port } } } },
      });
    }),
  );
}

export function unmapHosts(site: BeforeAfter): Edit[] {
  const servers = deleted(changed(site, `${HOST}/${HOST_CABLE}`)).flatMap((cable) => {
    const [device] = having(site.after, `${MAPPED_DEVICE}/name`, valueAt(cable, 'device-name'));
    const [port] = having(device, 'ports/port/name', valueAt(cable, 'port-name'));
    return having(port, 'servers/server/name', valueAt(up(cable, 'host'), 'hostname'));
  });
  const ports = emptied(servers, 'port', 'servers/server');
  const devices = emptied(ports, 'device', 'ports/port');
  return [...servers, ...ports, ...devices].map(remove);
}

/** The ancestors named `list` that have nothing left at `path` once these entries are gone. */
function emptied(gone: readonly Cursor[], list: string, path: string): Cursor[] {
  const paths = new Set(gone.map((entry) => formatUnmaskedPath(entry.path)));
  const holders = new Map(
    gone.flatMap((entry) => up(entry, list) ?? []).map((holder) => [formatUnmaskedPath(holder.path), holder]),
  );
  return [...holders.values()].filter((holder) =>
    select(holder, path).every((entry) => paths.has(formatUnmaskedPath(entry.path))),
  );
}
