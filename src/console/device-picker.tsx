import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { OverviewReport } from '../http/control/views.js';
import { LAB } from './api.js';
import { formatNumber } from './format.js';
import { useLoaded } from './hooks.js';
import { STATES, StateBadge } from './states.js';

interface Props {
  readonly chosen: string | undefined;
  readonly onChoose: (name: string) => void;
}

const MOST_OFFERED = 12;

const search = (text: string): Promise<OverviewReport> =>
  LAB.get('/overview', { device: text, limit: MOST_OFFERED });

/** A combobox that offers the devices in trouble first. */
export function DevicePicker({ chosen, onChoose }: Props): JSX.Element {
  const [text, setText] = useState<string>();
  const [index, setIndex] = useState(0);
  const { value } = useLoaded(
    async () => (text === undefined ? undefined : { text, ...(await search(text)) }),
    [text],
  );
  const { devices: offered = [], matching = 0 } = value ?? {};
  const filter = (typed: string | undefined): void => {
    setText(typed);
    setIndex(0);
  };
  const choose = (device: { readonly name: string } | undefined): void => {
    if (device) onChoose(device.name);
    filter(undefined);
  };
  const chooseMarked = (): void => {
    if (text === undefined || value?.text === text) return choose(offered[index]);
    // Enter has come before the matches of what was typed.
    search(text).then(
      ({ devices }) => choose(devices[0]),
      () => choose(undefined),
    );
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowDown: 1, ArrowUp: offered.length - 1 }[event.key];
    if (event.key === 'Enter') chooseMarked();
    else if (event.key === 'Escape') choose(undefined);
    else if (step === undefined) return;
    else if (text === undefined) filter('');
    else setIndex((index + step) % Math.max(1, offered.length));
    event.preventDefault();
  };
  return (
    <div class="picker">
      <input
        role="combobox"
        class={chosen === undefined ? '' : 'chosen'}
        aria-label="Device"
        aria-controls="devices"
        aria-expanded={text !== undefined}
        aria-activedescendant={offered[index] && `device-${index}`}
        placeholder={chosen ?? 'Go to a device'}
        value={text ?? ''}
        onFocus={() => filter('')}
        onClick={() => filter(text ?? '')}
        onBlur={() => filter(undefined)}
        onInput={({ currentTarget }) => filter(currentTarget.value)}
        onKeyDown={onKeyDown}
      />
      <ul id="devices" role="listbox" aria-label="Devices" hidden={text === undefined || !value}>
        {offered.map(({ name, troubles: [worst] }, at) => (
          <li
            key={name}
            id={`device-${at}`}
            role="option"
            aria-selected={at === index}
            onMouseDown={() => choose({ name })}
          >
            {name}
            {worst && STATES[worst].tone !== '' && <StateBadge state={worst} />}
          </li>
        ))}
        {matching > offered.length && (
          <li class="muted" role="presentation">
            and {formatNumber(matching - offered.length)} more; type to narrow
          </li>
        )}
        {matching === 0 && (
          <li class="muted" role="presentation">
            No device has that name
          </li>
        )}
      </ul>
    </div>
  );
}
