import type { TimelineReport } from '../../http/control/views.js';
import { controllerName, writerOf } from '../format.js';

export type Mark =
  | { readonly column: number; readonly change: TimelineReport['changes'][number] }
  | { readonly column: number; readonly sync: TimelineReport['syncs'][number] };

/** The columns in which a controller was out of sync. */
export interface OutOfSyncSpan {
  readonly first: number;
  /** Undefined if the controller is still out of sync. */
  readonly last: number | undefined;
}

export interface Lane {
  readonly name: string;
  readonly isController: boolean;
  readonly marks: Mark[];
  readonly outOfSyncSpans: OutOfSyncSpan[];
}

const PERMANENT_LANES = ['GUI', 'VMM', 'System'];

/** Gives each change and each full read a column, in order, and each writer a lane. */
export function layOut({ changes, syncs, controllers }: TimelineReport): { lanes: Lane[]; times: string[] } {
  const oldest = changes[0]?.number ?? 0;
  const events = [
    ...changes.map((change) => ({ order: change.number, time: change.time, what: { change } })),
    ...syncs
      .filter(({ number }) => number >= oldest)
      .map((sync) => ({ order: sync.number + 0.5, time: sync.time, what: { sync } })),
  ].sort((a, b) => a.order - b.order);
  const columnAfter = (number: number): number => events.findIndex(({ order }) => order >= number + 1);

  const lanes = new Map<string, Lane>();
  const lane = (name: string, isController: boolean): Lane => {
    const found = lanes.get(name) ?? { name, isController, marks: [], outOfSyncSpans: [] };
    lanes.set(name, found);
    return found;
  };
  for (const name of PERMANENT_LANES) lane(name, false);
  for (const [column, { what }] of events.entries()) {
    if ('change' in what) {
      lane(writerOf(what.change), what.change.source === 'netconf').marks.push({ column, ...what });
      continue;
    }
    const { number, formerNumber } = what.sync;
    const own = lane(controllerName(what.sync), true);
    own.marks.push({ column, ...what });
    if (formerNumber !== null && formerNumber < number) {
      own.outOfSyncSpans.push({ first: columnAfter(formerNumber), last: column });
    }
  }
  for (const controller of controllers) {
    const first = columnAfter(controller.syncedNumber);
    const own = lane(controllerName(controller), true);
    if (first >= 0) own.outOfSyncSpans.push({ first, last: undefined });
  }
  const all = [...lanes.values()];
  const ofControllers = all
    .filter(({ isController }) => isController)
    .sort((a, b) => a.name.localeCompare(b.name));
  return {
    lanes: [...ofControllers, ...all.filter(({ isController }) => !isController)],
    times: events.map(({ time }) => time),
  };
}
