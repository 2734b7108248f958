import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { count } from '../../common/wording.js';
import type { OverviewReport, Trouble } from '../../http/control/views.js';
import { LAB } from '../api.js';
import { formatNumber } from '../format.js';
import { useLoaded } from '../hooks.js';
import { Onboarding } from '../onboarding.js';
import { Pager } from '../parts/pager.js';
import { Empty, Panel } from '../parts/panel.js';
import { useSearch } from '../parts/search.js';
import { STATES } from '../states.js';
import { ControllerBars } from './controller-bars.js';
import { DeviceTable } from './device-table.js';

const PAGE = 50;

/** Every controller against every device. The lab counts and sorts, so the page holds only the rows that it shows. */
export function OverviewPage(): JSX.Element | null {
  const [trouble, setTrouble] = useState<Trouble | 'none'>();
  const [offset, setOffset] = useState(0);
  const [isOnboarding, setOnboarding] = useState(false);
  const [device, search] = useSearch('Filter by name');
  const { value: lab, error } = useLoaded(
    () => LAB.get<OverviewReport>('/overview', { device, trouble, offset, limit: PAGE }),
    [device, trouble, offset],
    2000,
  );
  useEffect(() => setOffset(0), [device, trouble]);
  useEffect(() => void (document.title = 'Overview - vts-sim'), []);
  if (!lab) return null;
  if (offset > 0 && offset >= lab.matching) setOffset(0);

  const tiles = Object.entries({ ...lab.troubles, none: lab.untroubled }) as [Trouble | 'none', number][];
  return (
    <main class={error === undefined ? '' : 'stale'}>
      <div class="toolbar">
        <h2>Overview</h2>
        <span class="muted clipped">
          {formatNumber(lab.total)} devices, {count(lab.controllerCount, 'controller')}
        </span>
        <button onClick={() => setOnboarding(true)}>Connect NSO…</button>
      </div>
      <div class="tiles" role="group" aria-label="Show only devices that are">
        {tiles.map(([state, amount]) => (
          <button
            key={state}
            class={`tile ${amount > 0 ? STATES[state].tone : 'zero'}`}
            title={STATES[state].meaning}
            aria-pressed={state === trouble}
            onClick={() => setTrouble(state === trouble ? undefined : state)}
          >
            <span class="sentence">{STATES[state].words}</span> <strong>{formatNumber(amount)}</strong>
          </button>
        ))}
      </div>
      <ControllerBars lab={lab} />
      <Panel
        title="Devices"
        note={
          trouble
            ? `Only where ${trouble === 'none' ? 'all is well' : STATES[trouble].meaning}`
            : 'Those in trouble come first'
        }
        aside={search}
      >
        {lab.matching === 0 ? <Empty>No device matches.</Empty> : <DeviceTable lab={lab} />}
        <Pager offset={offset} pageSize={PAGE} total={lab.matching} onChange={setOffset} />
      </Panel>
      {isOnboarding && <Onboarding api={LAB} onClose={() => setOnboarding(false)} />}
    </main>
  );
}
