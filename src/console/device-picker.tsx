import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { DevicesReport } from '../http/control/views.js';

type Device = DevicesReport['devices'][number];

interface Props {
  readonly devices: readonly Device[];
  readonly chosen: Device;
  readonly onChoose: (name: string) => void;
}

const MOST_OFFERED = 12;

/** A combobox that offers the devices which are out of sync first. */
export function DevicePicker({ devices, chosen, onChoose }: Props): JSX.Element {
  const [text, setText] = useState<string>();
  const [index, setIndex] = useState(0);
  const port = <span class="muted">NETCONF port {chosen.port}</span>;
  if (devices.length === 1) {
    return (
      <div class="picker">
        <strong>{chosen.name}</strong>
        {port}
      </div>
    );
  }

  const rank = ({ name, isOutOfSync }: Device): number => (name === text ? 0 : isOutOfSync ? 1 : 2);
  const matches =
    text === undefined
      ? []
      : devices
          .filter(({ name }) => name.toLowerCase().includes(text.toLowerCase()))
          .sort((a, b) => rank(a) - rank(b));
  const offered = matches.slice(0, MOST_OFFERED);
  const behind = devices.filter(({ isOutOfSync }) => isOutOfSync).length;
  const filter = (value: string | undefined): void => {
    setText(value);
    setIndex(0);
  };
  const choose = (device: Device | undefined): void => {
    if (device) onChoose(device.name);
    filter(undefined);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowDown: 1, ArrowUp: offered.length - 1 }[event.key];
    if (event.key === 'Enter' || event.key === 'Escape') {
      choose(event.key === 'Enter' ? offered[index] : undefined);
    } else if (step === undefined) return;
    else if (text === undefined) filter('');
    else setIndex((index + step) % Math.max(1, offered.length));
    event.preventDefault();
  };
  return (
    <div class="picker">
      <input
        role="combobox"
        aria-label="Device"
        aria-controls="devices"
        aria-expanded={text !== undefined}
        aria-activedescendant={offered[index] && `device-${index}`}
        placeholder={chosen.name}
        value={text ?? ''}
        onFocus={() => filter('')}
        onClick={() => filter(text ?? '')}
        onBlur={() => filter(undefined)}
        onInput={({ currentTarget }) => filter(currentTarget.value)}
        onKeyDown={onKeyDown}
      />
      <ul id="devices" role="listbox" aria-label="Devices" hidden={text === undefined}>
        {offered.map((device, at) => (
          <li
            key={device.name}
            id={`device-${at}`}
            role="option"
            aria-selected={at === index}
            onMouseDown={() => choose(device)}
          >
            {device.name}
            {device.isOutOfSync && <span class="badge bad">out of sync</span>}
            {!device.isOutOfSync && device.differsSilently && (
              <span class="badge warn">differs silently</span>
            )}
          </li>
        ))}
        {matches.length !== offered.length && (
          <li class="muted" role="presentation">
            and {matches.length - offered.length} more; type to narrow
          </li>
        )}
        {matches.length === 0 && (
          <li class="muted" role="presentation">
            No device has that name
          </li>
        )}
      </ul>
      {port}
      <span class={`badge ${behind > 0 ? 'bad' : ''}`}>
        {behind > 0 ? `${behind} of ${devices.length} out of sync` : `${devices.length} devices`}
      </span>
    </div>
  );
}
