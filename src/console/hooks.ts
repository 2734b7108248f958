import { useEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from './api.js';

export interface Loaded<T> {
  /** The last that came. It stays while the next is on its way, so that nothing flickers. */
  readonly value?: T;
  readonly error?: string;
}

const RETRY = 2000;

/**
 * Loads whenever one of `causes` changes, again after a failure and, with `interval`, that long after each load
 * while the page shows. Loads take turns, so that a slow one still shows when its causes change faster.
 */
export function useLoaded<T>(
  load: () => Promise<T>,
  dependencies: readonly unknown[],
  interval?: number,
): Loaded<T> {
  const [loaded, setLoaded] = useState<Loaded<T>>({});
  const turn = useRef(Promise.resolve());
  useEffect(() => {
    let isCurrent = true;
    let last: string | undefined;
    const refresh = async (): Promise<void> => {
      const next = await load().then(
        (value): Loaded<T> => ({ value }),
        (error: unknown): Loaded<T> => ({ error: messageOf(error) }),
      );
      const text = JSON.stringify(next);
      if (text !== last) setLoaded(({ value }) => ({ value, ...next }));
      last = text;
      const pause = next.error === undefined ? interval : RETRY;
      // A hidden page gets no animation frames.
      if (pause) setTimeout(() => requestAnimationFrame(takeTurn), pause);
    };
    const takeTurn = (): void => {
      turn.current = turn.current.then(() => (isCurrent ? refresh() : undefined));
    };
    takeTurn();
    return () => {
      isCurrent = false;
    };
  }, dependencies);
  return loaded;
}

/** `value`, once it has stayed the same for a moment. */
export function useDebounced<T>(value: T): T {
  const [debounced, setDebounced] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setDebounced(value), 200);
    return () => clearTimeout(timer);
  }, [value]);
  return debounced;
}
