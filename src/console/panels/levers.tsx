import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { count } from '../../common/wording.js';
import type { CatalogReport, WriteReport } from '../../http/control/documents.js';
import { useDevice } from '../device-context.js';
import { useLoaded } from '../hooks.js';
import { Panel } from '../panel.js';
import { assignments } from '../words.js';
import { type Lever, LeverForm } from './lever-form.js';

/** Events and faults. */
export function Levers(): JSX.Element {
  const { api, status, act } = useDevice();
  const { value: catalog } = useLoaded(() => api.get<CatalogReport>('/catalog'), []);
  const [open, setOpen] = useState<Lever>();
  const buttons = (
    specs: CatalogReport['events'] | undefined,
    verb: string,
    pull: Lever['pull'],
  ): JSX.Element => (
    <div class="chips">
      {specs?.map((spec) => (
        <button key={spec.name} title={spec.description} onClick={() => setOpen({ ...spec, verb, pull })}>
          {spec.name}
        </button>
      ))}
    </div>
  );
  return (
    <div class="stack">
      <Panel title="Events">
        {buttons(
          catalog?.events,
          'Inject',
          async (name, given) => (await api.post<WriteReport>(`/events/${name}`, given)).summary,
        )}
        {status.conditions.map((condition) => (
          <p key={condition} class="condition">
            {condition}
          </p>
        ))}
      </Panel>
      <Panel title="Faults">
        {buttons(catalog?.faults, 'Switch on', (name, given) =>
          api.post(`/faults/${name}`, given).then(() => `${name} is on`),
        )}
        {status.faults.map(({ id, kind, parameters, hits, note }) => (
          <p key={id} class="condition">
            <span>
              <strong>{kind}</strong> {assignments(parameters)}{' '}
              <span class="muted">
                {[hits > 0 ? `struck ${count(hits, 'time')}` : [], note ?? []].flat().join('; ')}
              </span>
            </span>
            <button
              class="quiet"
              aria-label={`Clear ${kind}`}
              onClick={() => act(api.delete(`/faults/${id}`).then(() => `${kind} is off`))}
            >
              Clear
            </button>
          </p>
        ))}
      </Panel>
      {open && <LeverForm lever={open} onClose={() => setOpen(undefined)} />}
    </div>
  );
}
