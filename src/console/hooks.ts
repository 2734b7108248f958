import type { RefObject } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from './api.js';

export interface Loaded<T> {
  /** The latest value. It is kept while the next one loads, so that the page does not flicker. */
  readonly value?: T;
  readonly error?: string;
}

const RETRY = 2000;

/**
 * Calls `load` when one of `dependencies` changes, and retries after a failure. With `interval`, it also
 * polls while the page is visible. Loads run one at a time and are not cancelled, so a slow result is still
 * shown when the dependencies change faster than it loads.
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
      // A hidden page gets no animation frames, so polling pauses until it is visible again.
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

/** Returns `value` once it has stopped changing for 200 ms. */
export function useDebounced<T>(value: T): T {
  const [debounced, setDebounced] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setDebounced(value), 200);
    return () => clearTimeout(timer);
  }, [value]);
  return debounced;
}

/** The time in milliseconds, anew each second. */
export function useClock(): number {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), 1000);
    return () => clearInterval(timer);
  }, []);
  return now;
}

/** The width of an element in pixels, and never 0. */
export function useWidth(element: RefObject<Element | null>): number {
  const [width, setWidth] = useState(1);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => setWidth(Math.max(1, entry?.contentRect.width ?? 0)));
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, []);
  return width;
}
