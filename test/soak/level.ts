import { median } from '../support/statistics.js';

/** In a shorter run, the history and the replay log are still filling up in the early window. */
export const OPERATIONS_TO_LEVEL = 100_000;
/**
 * The two windows to compare, as fractions of the run. No restart comes between them, since it would hide a
 * leak.
 */
const EARLY = [0.45, 0.6];
const LATE = [0.85, 1];
const TOLERANCE = 1.1;

/** Compares the median of a figure late in the run with that just after the warm-up. */
export function levelOf(samples, figure) {
  const within = ([from, to]) =>
    median(samples.filter(({ share }) => share > from && share <= to).map((sample) => sample[figure]));
  const [early, late] = [within(EARLY), within(LATE)];
  return { early, late, isLevel: Number.isNaN(late / early) ? undefined : late <= early * TOLERANCE };
}
