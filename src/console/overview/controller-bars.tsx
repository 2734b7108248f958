import type { JSX } from 'preact';
import { count } from '../../common/wording.js';
import type { OverviewReport } from '../../http/control/views.js';
import { formatNumber } from '../format.js';
import { Empty, Panel } from '../parts/panel.js';
import { STATES } from '../states.js';

const ORDER = ['out-of-sync', 'differs-silently', 'in-sync', 'never-synced'] as const;

/** For each controller, how the devices of the whole lab stand with it. */
export function ControllerBars({ lab }: { readonly lab: OverviewReport }): JSX.Element {
  const { controllers, controllerCount, total } = lab;
  return (
    <Panel title="Controllers">
      {controllerCount === 0 && <Empty>No controller has synced yet. “Connect NSO” has the commands.</Empty>}
      <ul class="bars">
        {controllers.map(({ name, devices }) => {
          const synced = Object.values(devices).reduce((sum, amount) => sum + amount);
          const amounts = { ...devices, 'never-synced': total - synced };
          const parts = ORDER.filter((state) => amounts[state] > 0);
          return (
            <li key={name}>
              <strong class="clipped" title={name}>
                {name}
              </strong>
              <span class="bar" aria-hidden>
                {parts.map((state) => (
                  <i key={state} class={STATES[state].tone} style={{ flexGrow: amounts[state] }} />
                ))}
              </span>
              <span class="amounts">
                {parts.map((state) => (
                  <span key={state} class={`dotted ${STATES[state].tone}`}>
                    {formatNumber(amounts[state])} {STATES[state].words}
                  </span>
                ))}
              </span>
            </li>
          );
        })}
      </ul>
      {controllerCount > controllers.length && (
        <Empty>and {count(controllerCount - controllers.length, 'more controller')}, with less drift</Empty>
      )}
    </Panel>
  );
}
