import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { count } from '../../common/wording.js';
import type { CatalogReport, WriteReport } from '../../http/control/documents.js';
import { useDevice } from '../device-context.js';
import { assignments } from '../format.js';
import { useLoaded } from '../hooks.js';
import { Panel } from '../parts/panel.js';
import { type FormSpec, ParameterForm } from './parameter-form.js';

/** The panels that inject events and switch faults on and off. */
export function EventsAndFaults(): JSX.Element {
  const { api, status, showResult } = useDevice();
  const { value: catalog } = useLoaded(() => api.get<CatalogReport>('/catalog'), []);
  const [open, setOpen] = useState<FormSpec>();
  const buttons = (
    specs: CatalogReport['events'] | undefined,
    verb: string,
    send: FormSpec['send'],
  ): JSX.Element => (
    <div class="chips">
      {specs?.map((spec) => (
        <button key={spec.name} title={spec.description} onClick={() => setOpen({ ...spec, verb, send })}>
          {spec.name}
        </button>
      ))}
    </div>
  );
  return (
    <div class="stack">
      <Panel title="Events" note="Make something happen once">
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
      <Panel title="Faults" note="Make the device misbehave">
        {buttons(catalog?.faults, 'Switch on', (name, given) =>
          api.post(`/faults/${name}`, given).then(() => `${name} is on`),
        )}
        {status.faults.map(({ id, kind, parameters, hits, note }) => (
          <p key={id} class="condition">
            <span>
              <strong>{kind}</strong> {assignments(parameters)}{' '}
              <span class="muted">
                {[hits > 0 ? `triggered ${count(hits, 'time')}` : [], note ?? []].flat().join('; ')}
              </span>
            </span>
            <button
              class="quiet"
              aria-label={`Clear ${kind}`}
              onClick={() => showResult(api.delete(`/faults/${id}`).then(() => `${kind} is off`))}
            >
              Clear
            </button>
          </p>
        ))}
      </Panel>
      {open && catalog && <ParameterForm spec={open} catalog={catalog} onClose={() => setOpen(undefined)} />}
    </div>
  );
}
