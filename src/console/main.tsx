import { type JSX, render } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { DevicesReport } from '../http/control/views.js';
import { Api } from './api.js';
import { DevicePage } from './device-page.js';
import { DevicePicker } from './device-picker.js';
import { useLoaded } from './hooks.js';
import { ThemeSwitch } from './theme-switch.js';

const lab = new Api();
const nameInUrl = (): string => location.hash.slice(1);

function Console(): JSX.Element {
  const { value, error } = useLoaded(() => lab.get<DevicesReport>('/devices'), [], 2000);
  const [wanted, setWanted] = useState(nameInUrl);
  useEffect(() => addEventListener('hashchange', () => setWanted(nameInUrl())), []);
  const devices = value?.devices ?? [];
  const device = devices.find(({ name }) => name === wanted) ?? devices[0];
  return (
    <>
      <header class="top">
        <h1>
          <img src="/console/icon.svg" alt="" />
          vts-sim
        </h1>
        {device && (
          <DevicePicker devices={devices} chosen={device} onChoose={(name) => (location.hash = name)} />
        )}
        <span class={`connection ${error ? 'bad' : 'good'}`} role="status">
          {error ?? 'Live'}
        </span>
        <ThemeSwitch />
      </header>
      {device && <DevicePage key={device.name} name={device.name} />}
    </>
  );
}

render(<Console />, document.body);
