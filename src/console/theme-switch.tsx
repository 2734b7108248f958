import type { JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';

/** The system's choice holds until the user makes one. */
export function ThemeSwitch(): JSX.Element {
  const [chosen, setChosen] = useState(() => localStorage.getItem('theme'));
  useLayoutEffect(() => void (document.documentElement.style.colorScheme = chosen ?? ''), [chosen]);
  const isDark = chosen === null ? matchMedia('(prefers-color-scheme: dark)').matches : chosen === 'dark';
  const choose = (theme: string): void => {
    localStorage.setItem('theme', theme);
    setChosen(theme);
  };
  return (
    <button class="quiet" onClick={() => choose(isDark ? 'light' : 'dark')}>
      {isDark ? 'Light theme' : 'Dark theme'}
    </button>
  );
}
