// A port or a router interface can name only networks and subnets of its own topology. So a topology that uses a
// shared one of another tenant has a reference to it: a network entry with nothing but the same id, and a subnet
// entry with the same id and the mandatory leaves.
import type { Cursor } from '../data/tree/cursor.js';
import { compareDocumentOrder } from '../xpath/node.js';
import { having, up, valueAt } from './by-name.js';
import { NETWORK, SUBNET, TOPOLOGY } from './paths.js';

/** The network or subnet with this id that is shared in the site. */
export function sharedEntry(
  site: Cursor | undefined,
  path: string,
  id: string | undefined,
): Cursor | undefined {
  return having(site, `${TOPOLOGY}/${path}/id`, id).find((entry) => valueAt(entry, 'shared') === 'true');
}

export function hasIdOnly({ branch }: Cursor): boolean {
  return branch.length === 1;
}

export function isNetworkReference(network: Cursor | undefined): boolean {
  return (
    network !== undefined &&
    hasIdOnly(network) &&
    sharedEntry(up(network, 'site'), NETWORK, valueAt(network, 'id')) !== undefined
  );
}

/** The references to a network or subnet, in `site`. */
export function referencesTo(site: Cursor | undefined, entry: Cursor): Cursor[] {
  const isNetwork = entry.localName === 'network';
  return having(site, `${TOPOLOGY}/${isNetwork ? NETWORK : SUBNET}/id`, valueAt(entry, 'id')).filter(
    (other) => {
      const [network] = isNetwork
        ? [other]
        : having(up(other, 'topology'), `${NETWORK}/id`, valueAt(other, 'network-id'));
      return compareDocumentOrder(other, entry) !== 0 && network !== undefined && hasIdOnly(network);
    },
  );
}
