// Keeps the references that `sharing.ts` describes.
import { flatMapWithPauses, isPauseDue, type Work } from '../../common/work.js';
import type { Edit } from '../../data/edit/edit.js';
import type { Cursor } from '../../data/tree/cursor.js';
import { formatUnmaskedPath } from '../../yang/instance-path.js';
import { type BeforeAfter, eachChanged, having, merge, remove, up, valueAt } from '../by-name.js';
import { FIXED_IP, NETWORK, PORT, ROUTER_INTERFACE, SUBNET, TOPOLOGY } from '../paths.js';
import { isNetworkReference, referencesTo, sharedEntry } from '../sharing.js';

const USERS = [
  [PORT, 'network-id', NETWORK],
  [`${PORT}/${FIXED_IP}`, 'subnet-id', SUBNET],
  [ROUTER_INTERFACE, 'subnet-id', SUBNET],
] as const;

function referenceTo(shared: Cursor): object {
  const id = valueAt(shared, 'id');
  if (shared.localName === 'network') return { networks: { network: { id } } };
  const network = valueAt(shared, 'network-id');
  const subnetwork = {
    id,
    'network-id': network,
    cidr: valueAt(shared, 'cidr'),
    'ip-version': valueAt(shared, 'ip-version'),
  };
  return { networks: { network: { id: network } }, subnetworks: { subnetwork } };
}

/** Adds a reference where something begins to use a shared network or subnet, and keeps its prefix current. */
export function* addReferences(site: BeforeAfter): Work<Edit[]> {
  let edits: Edit[] = [];
  for (const [user, leaf, target] of USERS) {
    const added = yield* flatMapWithPauses(eachChanged(site, `${TOPOLOGY}/${user}`), ({ after }) => {
      const [topology, id] = [up(after, 'topology'), valueAt(after, leaf)];
      if (!topology || having(topology, `${target}/id`, id).length > 0) return [];
      const shared = sharedEntry(site.after, target, id);
      const isUsable =
        shared && (target === NETWORK || sharedEntry(site.after, NETWORK, valueAt(shared, 'network-id')));
      return isUsable ? merge(topology, referenceTo(shared)) : [];
    });
    edits = edits.concat(added);
  }
  const updated = yield* flatMapWithPauses(eachChanged(site, `${TOPOLOGY}/${SUBNET}`), ({ before, after }) =>
    before && after && valueAt(after, 'shared') === 'true'
      ? referencesTo(site.after, after).flatMap((each) =>
          merge(each, { cidr: valueAt(after, 'cidr'), 'ip-version': valueAt(after, 'ip-version') }),
        )
      : [],
  );
  return edits.concat(updated);
}

/** Removes the references of a topology that nothing uses any more. */
export function* dropReferences(site: BeforeAfter): Work<Edit[]> {
  const unused = new Map<string, Cursor[]>();
  for (const change of eachChanged(site, TOPOLOGY)) {
    const { before: old, after: topology } = change;
    if (!topology) continue;
    const isUsed = (entry: Cursor, target: string): boolean =>
      USERS.some(
        ([user, leaf, path]) =>
          path === target && having(topology, `${user}/${leaf}`, valueAt(entry, 'id')).length > 0,
      );
    for (const path of [PORT, ROUTER_INTERFACE]) {
      for (const { before } of eachChanged(change, path)) {
        if (isPauseDue()) yield;
        if (!before) continue;
        const id = valueAt(
          path === PORT ? before : having(old, `${SUBNET}/id`, valueAt(before, 'subnet-id'))[0],
          'network-id',
        );
        const [network] = having(topology, `${NETWORK}/id`, id);
        if (!network || !isNetworkReference(network)) continue;
        const subnets = having(topology, `${SUBNET}/network-id`, id);
        const idle = subnets.filter((subnet) => !isUsed(subnet, SUBNET));
        const isIdle = idle.length === subnets.length && !isUsed(network, NETWORK);
        unused.set(formatUnmaskedPath(network.path), isIdle ? [...idle, network] : idle);
      }
    }
  }
  return [...unused.values()].flat().map(remove);
}
