import { getOrCreate } from '../../common/collections.js';
import { isPauseDue, type Work } from '../../common/work.js';
import { controllerName, type KnownController } from '../../simulator/sync/known-controller.js';
import type { ServedDevice } from '../served-device.js';
import { conditionsOf, summaryOf } from './reports.js';
import { type OverviewReport, type Trouble, TROUBLES } from './views.js';

type Row = OverviewReport['devices'][number];
type SyncState = Row['controllers'][number]['state'];
type Tally = Record<SyncState, number>;

interface OverviewQuery {
  /** A part of a name. */
  readonly device?: string | undefined;
  readonly trouble?: Trouble | 'none' | undefined;
  readonly offset: number;
  readonly limit: number;
}

const MOST_CONTROLLERS = 20;

/** Counts over the whole lab, and describes only the page of devices that is asked for. */
export function* overview(
  devices: readonly ServedDevice[],
  { device: part = '', trouble: wanted, offset, limit }: OverviewQuery,
): Work<OverviewReport> {
  const counts = Object.fromEntries(TROUBLES.map((trouble) => [trouble, 0])) as Record<Trouble, number>;
  const tallies = new Map<string, Tally>();
  const matches: { readonly served: ServedDevice; readonly rank: number }[] = [];
  let untroubled = 0;
  for (const served of devices) {
    if (isPauseDue()) yield;
    const { controllers, device } = served.netconf.simulator;
    const states = controllers.all.map((controller) => {
      const state = syncStateOf(controller);
      getOrCreate(tallies, controllerName(controller), emptyTally)[state]++;
      return state;
    });
    const troubles = troublesOf(served, states);
    for (const trouble of troubles) counts[trouble]++;
    const [worst] = troubles;
    if (!worst) untroubled++;
    const isWanted = wanted === undefined || (wanted === 'none' ? !worst : troubles.includes(wanted));
    if (!isWanted || !device.name.toLowerCase().includes(part.toLowerCase())) continue;
    // The whole name comes first, so that typing it and Enter never opens another device.
    matches.push({
      served,
      rank: device.name === part ? -1 : worst ? TROUBLES.indexOf(worst) : TROUBLES.length,
    });
  }
  const drifting = (tally: Tally): number => tally['out-of-sync'] + tally['differs-silently'];
  return {
    total: devices.length,
    troubles: counts,
    untroubled,
    controllers: Array.from(tallies, ([name, tally]) => ({ name, devices: tally }))
      .sort((a, b) => drifting(b.devices) - drifting(a.devices))
      .slice(0, MOST_CONTROLLERS)
      .sort((a, b) => a.name.localeCompare(b.name)),
    controllerCount: tallies.size,
    matching: matches.length,
    devices: matches
      .sort((a, b) => a.rank - b.rank)
      .slice(offset, offset + limit)
      .map(({ served }) => rowOf(served)),
  };
}

function emptyTally(): Tally {
  return { 'in-sync': 0, 'out-of-sync': 0, 'differs-silently': 0 };
}

/** The id is asked first, so the copy of a controller that lacks it is not rebuilt from the history. */
function syncStateOf(controller: KnownController): SyncState {
  if (!controller.isInSync) return 'out-of-sync';
  return controller.drift.length > 0 ? 'differs-silently' : 'in-sync';
}

function troublesOf({ netconf: { simulator } }: ServedDevice, states: readonly SyncState[]): Trouble[] {
  const { locks } = simulator.device;
  const has: Record<Trouble, boolean> = {
    'out-of-sync': states.includes('out-of-sync'),
    'differs-silently': states.includes('differs-silently'),
    locks: locks.all.length + locks.partial.all.length > 0,
    faults: simulator.faults.all.length > 0,
    conditions: conditionsOf(simulator).length > 0,
    'never-synced': states.length === 0,
  };
  return TROUBLES.filter((trouble) => has[trouble]);
}

function rowOf(served: ServedDevice): Row {
  const { simulator, sessions } = served.netconf;
  const { name, locks, running } = simulator.device;
  const controllers = simulator.controllers.all.map((controller) => ({
    name: controllerName(controller),
    state: syncStateOf(controller),
    syncedAt: new Date(controller.knowledge.syncedAt).toISOString(),
  }));
  const holders = [...locks.all.map(([, holder]) => holder), ...locks.partial.all];
  return {
    name,
    port: served.port,
    troubles: troublesOf(
      served,
      controllers.map(({ state }) => state),
    ),
    controllers,
    lockedBy: [...new Set(holders.map(({ author }) => author.user))],
    faults: [...new Set(simulator.faults.all.map(({ effect }) => effect.kind))],
    conditions: conditionsOf(simulator),
    sessions: sessions.size,
    lastChange: summaryOf(running.head),
  };
}
