import { setImmediate as nextTurn } from 'node:timers/promises';

/**
 * A long computation that can pause, so that one large request does not block the other sessions. It is a
 * generator whose loops say `if (isPauseDue()) yield`. Each long computation is written once, as a function
 * that returns a `Work`, and nothing happens until that is run: with `yield*` inside other work, with
 * `inSlices` or a `WorkQueue`, or with `atOnce` at the call sites that may block.
 */
export type Work<T> = Generator<void, T, void>;

const SLICE_MILLISECONDS = 10;
/** Reading the clock costs as much as a small step, so it is not read at every step. */
const STEPS_PER_CLOCK_READ = 16;
const PIECES_PER_BATCH = 4096;

let deadline = Infinity;
let steps = 0;
let lastInLine: Promise<void> = Promise.resolve();

export function isPauseDue(): boolean {
  return ++steps % STEPS_PER_CLOCK_READ === 0 && performance.now() > deadline;
}

/** Runs work to its end without pausing. This blocks the process, so use it at startup or for small inputs. */
export function atOnce<T>(work: Work<T>): T {
  for (;;) {
    const step = advance(work, Infinity);
    if (step.done) return step.value;
  }
}

/** Runs work with a pause after each time slice. The first slice runs before this returns. */
export async function inSlices<T>(work: Work<T>): Promise<T> {
  for (;;) {
    const step = advance(work, performance.now() + SLICE_MILLISECONDS);
    if (step.done) return step.value;
    await pause();
  }
}

/**
 * Waits for a later turn of the event loop. Only one waiter resumes in each turn, so a new request is delayed
 * by one slice at most, however much work is paused.
 */
export function pause(): Promise<void> {
  return (lastInLine = lastInLine.then(() => nextTurn()));
}

/** Wraps a short computation for a caller that expects a `Work`. */
// eslint-disable-next-line require-yield
export function* briefly<T>(compute: () => T): Work<T> {
  return compute();
}

/** `flatMap` for sequences that can be long. */
export function* flatMapWithPauses<Item, Result>(
  items: Iterable<Item>,
  pick: (item: Item) => readonly Result[],
): Work<Result[]> {
  const results: Result[] = [];
  for (const item of items) {
    for (const result of pick(item)) results.push(result);
    if (isPauseDue()) yield;
  }
  return results;
}

/** `join` for texts that can be long. */
export function* joinWithPauses(pieces: Iterable<string>, separator: string): Work<string> {
  let text = '';
  const batch: string[] = [];
  for (const piece of pieces) {
    // Joining in batches lets the many short strings go early.
    if (batch.length === PIECES_PER_BATCH) text += batch.splice(0).join(separator) + separator;
    batch.push(piece);
    if (isPauseDue()) yield;
  }
  return text + batch.join(separator);
}

function advance<T>(work: Work<T>, until: number): IteratorResult<void, T> {
  const outer = deadline;
  deadline = until;
  try {
    return work.next();
  } finally {
    deadline = outer;
  }
}
