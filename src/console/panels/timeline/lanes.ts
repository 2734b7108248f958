import type { TimelineReport } from '../../../http/control/views.js';
import { controllerName, writerOf } from '../../format.js';

type Change = TimelineReport['changes'][number];
type Sync = TimelineReport['syncs'][number];

/** `steps` puts each change and sync one unit after the last, and `time` counts milliseconds. */
export type Axis = 'steps' | 'time';

/** `at` is its place on the axis. */
export type Mark = { readonly at: number; readonly time: string } & (
  { readonly change: Change } | { readonly sync: Sync }
);

export interface Drift {
  readonly kind: 'out-of-sync' | 'differs-silently';
  readonly from: number;
  /** Infinity if it lasts. */
  readonly to: number;
}

export interface Lane {
  readonly name: string;
  readonly isController: boolean;
  readonly marks: Mark[];
  readonly drifts: Drift[];
}

const PERMANENT_LANES = ['GUI', 'VMM', 'System'];

/** The changes and syncs in the order in which they happened, each at a place of its own. */
export function marksOf({ changes, syncs }: TimelineReport, axis: Axis): Mark[] {
  const oldest = changes[0]?.number ?? 0;
  const recent = syncs.filter(({ number }) => number >= oldest);
  const ordered = [
    ...changes.map((change) => ({ order: change.number, time: change.time, change })),
    ...recent.map((sync) => ({ order: sync.number + 0.5, time: sync.time, sync })),
  ].sort((a, b) => a.order - b.order);
  // Steps count from the first change ever, so that a mark keeps its place when older ones drop out.
  let at = axis === 'steps' ? oldest + syncs.length - recent.length : 0;
  return ordered.map((mark) => ({
    ...mark,
    at: (at = Math.max(at + 1, axis === 'time' ? Date.parse(mark.time) : 0)),
  }));
}

/** A lane for each writer, with the controllers first. */
export function lanesOf(marks: readonly Mark[], controllers: TimelineReport['controllers']): Lane[] {
  const lanes = new Map<string, Lane>();
  const lane = (name: string, isController: boolean): Lane => {
    const found = lanes.get(name) ?? { name, isController, marks: [], drifts: [] };
    lanes.set(name, found);
    return found;
  };
  const placeOf = (number: number): number =>
    marks.find((mark) => 'change' in mark && mark.change.number >= number)?.at ?? Infinity;
  const addDrifts = (own: Lane, silentSince: number | undefined, behindFrom: number, to: number): void => {
    const drifts: Drift[] = [
      {
        kind: 'differs-silently',
        from: silentSince === undefined ? to : placeOf(silentSince),
        to: Math.min(behindFrom, to),
      },
      { kind: 'out-of-sync', from: behindFrom, to },
    ];
    own.drifts.push(...drifts.filter((drift) => drift.from < drift.to));
  };

  for (const name of PERMANENT_LANES) lane(name, false);
  for (const mark of marks) {
    if ('change' in mark) {
      lane(writerOf(mark.change), mark.change.source === 'netconf').marks.push(mark);
      continue;
    }
    const { kind, formerNumber, differedSince } = mark.sync;
    const own = lane(controllerName(mark.sync), true);
    const firstMissed = formerNumber === null ? Infinity : placeOf(formerNumber + 1);
    // The write of a sync-to is the controller's own, and does not put it out of sync.
    const isOwnWrite = kind === 'sync-to' && own.marks.at(-1)?.at === firstMissed;
    addDrifts(own, differedSince, isOwnWrite ? Infinity : firstMissed, mark.at);
    own.marks.push(mark);
  }
  for (const controller of controllers) {
    addDrifts(
      lane(controllerName(controller), true),
      controller.differsSince,
      placeOf(controller.syncedNumber + 1),
      Infinity,
    );
  }
  const all = [...lanes.values()];
  return [
    ...all.filter(({ isController }) => isController).sort((a, b) => a.name.localeCompare(b.name)),
    ...all.filter(({ isController }) => !isController),
  ];
}
