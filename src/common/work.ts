import { setImmediate as nextTurn } from 'node:timers/promises';

/**
 * A computation that can be long, and so lets others run between its slices. Its loops say
 * `if (isPauseDue()) yield`. Functions that give one are named like `diffing`, where a plain one stands beside them.
 */
export type Work<T> = Generator<void, T, void>;

const SLICE_MILLISECONDS = 10;
/** Reading the clock costs as much as a small step. */
const STEPS_PER_LOOK = 16;

let deadline = Infinity;
let steps = 0;
let lastInLine: Promise<void> = Promise.resolve();

export function isPauseDue(): boolean {
  return ++steps % STEPS_PER_LOOK === 0 && performance.now() > deadline;
}

/** For callers that nobody waits behind. */
export function atOnce<T>(work: Work<T>): T {
  for (;;) {
    const step = advance(work, Infinity);
    if (step.done) return step.value;
  }
}

/** The first slice runs before this returns, and short work needs no other. */
export async function inSlices<T>(work: Work<T>): Promise<T> {
  for (;;) {
    const step = advance(work, performance.now() + SLICE_MILLISECONDS);
    if (step.done) return step.value;
    await pause();
  }
}

/** Each turn of the event loop ends one pause, so new requests wait for one slice however much work there is. */
export function pause(): Promise<void> {
  return (lastInLine = lastInLine.then(() => nextTurn()));
}

/** Work that has no need to pause. */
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

function advance<T>(work: Work<T>, until: number): IteratorResult<void, T> {
  const outer = deadline;
  deadline = until;
  try {
    return work.next();
  } finally {
    deadline = outer;
  }
}
