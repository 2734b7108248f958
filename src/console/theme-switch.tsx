import type { JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';

const system = matchMedia('(prefers-color-scheme: dark)');

/** Follows the operating system's theme until the user chooses one. */
export function ThemeSwitch(): JSX.Element {
  const [chosen, setChosen] = useState(() => localStorage.getItem('theme'));
  useLayoutEffect(() => void (document.documentElement.style.colorScheme = chosen ?? ''), [chosen]);
  const [isSystemDark, setSystemDark] = useState(system.matches);
  useLayoutEffect(() => system.addEventListener('change', ({ matches }) => setSystemDark(matches)), []);
  const isDark = chosen === null ? isSystemDark : chosen === 'dark';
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
