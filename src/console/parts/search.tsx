import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { useDebounced } from '../hooks.js';

/** A search box, and its text once the user has stopped typing. */
export function useSearch(label: string, placeholder: string = label): [text: string, box: JSX.Element] {
  const [typed, setTyped] = useState('');
  const box = (
    <input
      type="search"
      aria-label={label}
      placeholder={placeholder}
      onInput={({ currentTarget }) => setTyped(currentTarget.value)}
    />
  );
  return [useDebounced(typed.trim()), box];
}
