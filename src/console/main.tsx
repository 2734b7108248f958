import { type JSX, render } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { OverviewReport } from '../http/control/views.js';
import { LAB } from './api.js';
import { DevicePage } from './device-page.js';
import { DevicePicker } from './device-picker.js';
import { escapeRenderedText } from './escapes.js';
import { formatNumber } from './format.js';
import { useLoaded } from './hooks.js';
import { OverviewPage } from './overview/overview-page.js';
import { ThemeSwitch } from './theme-switch.js';

const nameInUrl = (): string | undefined => location.hash.slice(1) || undefined;

function Console(): JSX.Element {
  const { value: lab, error } = useLoaded(() => LAB.get<OverviewReport>('/overview', { limit: 1 }), [], 2000);
  const [wanted, setWanted] = useState(nameInUrl);
  useEffect(() => addEventListener('hashchange', () => setWanted(nameInUrl())), []);
  const isFleet = lab !== undefined && lab.total > 1;
  const device = isFleet ? wanted : lab?.devices[0]?.name;
  const behind = lab?.troubles['out-of-sync'] ?? 0;
  return (
    <>
      <header class="top">
        <h1>
          <img src="/console/icon.svg" alt="" />
          vts-sim
        </h1>
        {isFleet && (
          <nav aria-label="Lab">
            <a href="#" aria-current={device === undefined ? 'page' : undefined}>
              Overview
            </a>
            <DevicePicker chosen={device} onChoose={(name) => (location.hash = name)} />
            {behind > 0 && (
              <span class="badge bad">
                {formatNumber(behind)} of {formatNumber(lab.total)} devices out of sync
              </span>
            )}
          </nav>
        )}
        <span class={`connection dotted ${error ? 'bad' : 'good'}`} role="status">
          {error ?? 'Live'}
        </span>
        <ThemeSwitch />
      </header>
      {device === undefined ? isFleet && <OverviewPage /> : <DevicePage key={device} name={device} />}
    </>
  );
}

escapeRenderedText();
render(<Console />, document.body);
