import { formatTime } from '../../format.js';
import type { Axis, Mark } from './lanes.js';

/** The part of the timeline that the user has asked for. */
export interface View {
  readonly axis: Axis;
  /** In the units of the axis. Without it: all the time, or as many steps as are easy to read. */
  readonly length?: number;
  /** Without it, the view follows the present. */
  readonly end?: number;
}

const STEP_PIXELS = 50;
const TICK_PIXELS = 96;
/** Marks that are closer than this would overlap. */
const MARK_PIXELS = 26;
const SHORTEST = { steps: 4, time: 10 };
const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
const TICK_INTERVALS = [
  ...[1, 2, 5, 10, 20, 50, 100, 200, 500],
  ...[SECOND, MINUTE].flatMap((unit) => [1, 2, 5, 10, 15, 30].map((times) => times * unit)),
  ...[1, 2, 3, 6, 12].map((hours) => hours * HOUR),
];

/** Maps places on the axis to the pixels of a plot, and gives the views that zooming and panning lead to. */
export class Scale {
  readonly start: number;
  readonly end: number;
  private readonly length: number;
  /** The place of the first mark, and that of the present. */
  private readonly first: number;
  private readonly last: number;

  constructor(
    private readonly view: View,
    private readonly marks: readonly Mark[],
    private readonly pixels: number,
    now: number,
  ) {
    const isTime = view.axis === 'time';
    this.first = marks[0]?.at ?? now;
    this.last = Math.max(marks.at(-1)?.at ?? now, isTime ? now : 0);
    this.length =
      view.length ?? (isTime ? Math.max(SECOND, this.last - this.first) * 1.08 : pixels / STEP_PIXELS);
    const margin = (this.length * MARK_PIXELS) / pixels;
    const present = this.last + margin;
    this.end = view.end ?? (isTime ? present : Math.max(present, this.first - margin + this.length));
    this.start = this.end - this.length;
  }

  get hasEarlier(): boolean {
    return this.start > this.first;
  }

  get hasLater(): boolean {
    return this.end < this.last;
  }

  pixelOf(at: number): number {
    return ((at - this.start) / this.length) * this.pixels;
  }

  placeOf(pixel: number): number {
    return this.start + (pixel / this.pixels) * this.length;
  }

  shows({ at }: Mark): boolean {
    return at >= this.start && at <= this.end;
  }

  /** Groups the marks in view that would overlap. `alone` joins no group. */
  groups(marks: readonly Mark[], alone: Mark | undefined): [Mark, ...Mark[]][] {
    const groups: [Mark, ...Mark[]][] = [];
    for (const mark of marks.filter((each) => each !== alone && this.shows(each))) {
      const last = groups.at(-1);
      if (last && this.pixelOf(mark.at) - this.pixelOf(last[0].at) < MARK_PIXELS) last.push(mark);
      else groups.push([mark]);
    }
    return alone && marks.includes(alone) && this.shows(alone) ? [...groups, [alone]] : groups;
  }

  ticks(): { readonly at: number; readonly label: string }[] {
    const least = (this.length * TICK_PIXELS) / this.pixels;
    if (this.view.axis === 'steps') {
      return this.marks
        .filter((mark) => this.shows(mark) && (mark.at - this.first) % Math.ceil(least) === 0)
        .map(({ at, time }) => ({ at, label: formatTime(time) }));
    }
    const interval = TICK_INTERVALS.find((each) => each >= least) ?? Math.ceil(least / DAY) * DAY;
    const first = Math.ceil(this.start / interval) * interval;
    return Array.from({ length: Math.floor((this.end - first) / interval) + 1 }, (_, index) => {
      const at = first + index * interval;
      return { at, label: tickLabel(new Date(at), interval) };
    }).filter(({ at }) => at - least / 2 > this.start && at + least / 2 < this.end);
  }

  /** The view of this length around `centre`. One that reaches the present follows it. */
  around(centre: number, length = this.length): View {
    const { axis } = this.view;
    const bounded = Math.max(SHORTEST[axis], length);
    const end = centre + bounded / 2;
    return end > this.last ? { axis, length: bounded } : { axis, length: bounded, end };
  }

  /** Zooming in keeps `focus` in view, or else the latest mark that is in view now. */
  zoomed(factor: number, focus: Mark | undefined): View {
    const kept = focus && this.shows(focus) ? focus : this.marks.findLast((mark) => this.shows(mark));
    const centre = factor < 1 && kept ? kept.at : (this.start + this.end) / 2;
    return this.around(
      centre,
      Math.min(this.length * factor, Math.max(this.length, (this.last - this.first) * 2)),
    );
  }

  panned(direction: -1 | 1): View {
    return this.around(direction < 0 ? this.start : this.end);
  }
}

function tickLabel(date: Date, interval: number): string {
  const time = formatTime(date.toISOString());
  if (interval < SECOND) return `${time}.${String(date.getMilliseconds()).padStart(3, '0')}`;
  if (interval < 2 * HOUR) return time;
  return `${date.toLocaleDateString([], { month: 'short', day: 'numeric' })} ${time.slice(0, 5)}`;
}
