import { UserError } from '../common/errors.js';
import type { StateFolder } from '../store/state-folder.js';

/** How a command finds the lab that runs on a state. The token is new at each start. */
export interface LabAddress {
  readonly url: string;
  readonly token: string;
}

export const CONTROL_ROOT = '/control/v1';
/** Put between `CONTROL_ROOT` and a route, it applies the request to every device. */
export const ALL_DEVICES = '/all';
/** What comes before `/api` in the URLs of one device. */
export const devicePrefix = (name: string): string => `/devices/${name}`;
/** The name that local commands ask for in their TLS handshake. */
export const LOCAL_SERVER_NAME = 'local.vts-sim.invalid';
export const CERTIFICATE_FILE = 'tls_cert.pem';
export const KEY_FILE = 'tls_key.pem';
const ADDRESS_FILE = 'control.json';

export function publishAddress(folder: StateFolder, address: LabAddress): void {
  folder.write(ADDRESS_FILE, `${JSON.stringify(address)}\n`);
}

export function withdrawAddress(folder: StateFolder): void {
  folder.remove(ADDRESS_FILE);
}

export function findAddress(folder: StateFolder): LabAddress | undefined {
  const text = folder.read(ADDRESS_FILE);
  try {
    return text === undefined ? undefined : (JSON.parse(text) as LabAddress);
  } catch {
    throw new UserError('is damaged; restart vts-sim serve', { file: folder.pathOf(ADDRESS_FILE) });
  }
}
