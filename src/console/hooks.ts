import { useEffect, useState } from 'preact/hooks';
import { messageOf } from './api.js';

export interface Loaded<T> {
  /** The last that came. It stays while the next is on its way, so that nothing flickers. */
  readonly value?: T;
  readonly error?: string;
}

/** Loads whenever one of `causes` changes and, with `interval`, that long after each load while the page shows. */
export function useLoaded<T>(
  load: () => Promise<T>,
  causes: readonly unknown[],
  interval?: number,
): Loaded<T> {
  const [loaded, setLoaded] = useState<Loaded<T>>({});
  useEffect(() => {
    let isCurrent = true;
    let timer: number | undefined;
    let last: string | undefined;
    const refresh = async (): Promise<void> => {
      const next = await load().then(
        (value): Loaded<T> => ({ value }),
        (error: unknown): Loaded<T> => ({ error: messageOf(error) }),
      );
      if (!isCurrent) return;
      const text = JSON.stringify(next);
      if (text !== last) setLoaded(({ value }) => ({ value, ...next }));
      last = text;
      // A hidden page gets no animation frames.
      if (interval) {
        timer = setTimeout(() => requestAnimationFrame(() => isCurrent && void refresh()), interval);
      }
    };
    void refresh();
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, causes);
  return loaded;
}

/** `value`, once it has stayed the same for a moment. */
export function useSettled<T>(value: T): T {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), 200);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}
