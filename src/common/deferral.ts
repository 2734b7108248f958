import { atOnce, type Work } from './work.js';

/*
 * Some functions are called so often that they cannot be generators, and yet once in a while have long work to do:
 * a `must`, or the first use of an index. Such a function hands that work to `defer`. If it outlasts the time slice,
 * a `Deferral` is thrown up to the caller that can pause. That caller finishes the work and calls its task again,
 * and this time `defer` has the result. So a task must have no effect but to fill caches.
 */

interface Result {
  readonly key: readonly unknown[];
  readonly value: unknown;
}

const NO_RESULTS: readonly Result[] = [];

/** What the earlier tries of the current task have deferred. Undefined outside of a task. */
let results: readonly Result[] | undefined;

/** Work that has been begun, and that a task needs before it can go on. */
export class Deferral {
  constructor(
    private readonly key: readonly unknown[],
    private readonly work: Work<unknown>,
    private readonly earlier: readonly Result[],
  ) {}

  /** Finishes the work, and tries `task` again until it defers nothing more. */
  *finish<T>(task: () => T): Work<T> {
    let outcome: T | Deferral;
    for (outcome = yield* this.retry(task); outcome instanceof Deferral;) {
      outcome = yield* outcome.retry(task);
    }
    return outcome;
  }

  private *retry<T>(task: () => T): Work<T | Deferral> {
    yield;
    return tryTask(task, [...this.earlier, { key: this.key, value: yield* this.work }]);
  }
}

/** The result of `work`. `key` must name that result in the same way in each try. Outside of a task this blocks. */
export function defer<T>(key: readonly unknown[], work: Work<T>): T {
  const earlier = results;
  if (!earlier) return atOnce(work);
  const known = earlier.find((result) => key.every((part, index) => part === result.key[index]));
  if (known) return known.value as T;
  results = undefined;
  try {
    const step = work.next();
    if (step.done) return step.value;
  } finally {
    results = earlier;
  }
  // eslint-disable-next-line @typescript-eslint/only-throw-error -- It is no error, and needs no stack trace.
  throw new Deferral(key, work, earlier);
}

/** Calls a task once. A loop that is too hot for `withDeferrals` calls this, and then `finish` if it has to. */
export function tryTask<T>(task: () => T, earlier: readonly Result[] = NO_RESULTS): T | Deferral {
  const outer = results;
  results = earlier;
  try {
    return task();
  } catch (error) {
    if (error instanceof Deferral) return error;
    throw error;
  } finally {
    results = outer;
  }
}

/** Runs a task, with pauses in all that it defers. */
export function* withDeferrals<T>(task: () => T): Work<T> {
  const outcome = tryTask(task);
  return outcome instanceof Deferral ? yield* outcome.finish(task) : outcome;
}
