import type { JSX } from 'preact';
import type { Trouble } from '../http/control/views.js';

export type State = Trouble | 'none' | 'in-sync';

/** The words and the colour of each state that a device or a controller can be in. */
export const STATES: Readonly<
  Record<State, { readonly words: string; readonly tone: string; readonly meaning: string }>
> = {
  'out-of-sync': {
    words: 'out of sync',
    tone: 'bad',
    meaning: 'a controller lacks the current transaction id',
  },
  'differs-silently': {
    words: 'differs silently',
    tone: 'warn',
    meaning: "check-sync passes, but a controller's copy differs",
  },
  locks: { words: 'locked', tone: 'warn', meaning: 'someone holds a lock' },
  faults: { words: 'faults on', tone: 'warn', meaning: 'an injected fault is on' },
  conditions: {
    words: 'other trouble',
    tone: 'warn',
    meaning: 'a link is down, a switch differs, or random changes are on',
  },
  'never-synced': { words: 'never synced', tone: '', meaning: 'no controller has synced yet' },
  none: { words: 'all well', tone: 'good', meaning: 'in sync, with no lock and no fault' },
  'in-sync': { words: 'in sync', tone: 'good', meaning: 'the controller has the current transaction id' },
};

export function StateBadge({ state }: { readonly state: State }): JSX.Element {
  const { words, tone, meaning } = STATES[state];
  return (
    <span class={`badge ${tone}`} title={meaning}>
      {words}
    </span>
  );
}
