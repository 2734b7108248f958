import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { count } from '../../../common/wording.js';
import type { DrillsReport } from '../../../drill/control/documents.js';
import { useDevice } from '../../device-context.js';
import { useLoaded } from '../../hooks.js';
import { Dialog, Field } from '../../parts/dialog.js';

export function DrillPicker({ onClose }: { readonly onClose: () => void }): JSX.Element {
  const { api, status, notify } = useDevice();
  const { value, error } = useLoaded(() => api.get<DrillsReport>('/drills'), []);
  const [chosen, setChosen] = useState<string>();
  const [nsoDevice, setNsoDevice] = useState('');
  const drills = value?.drills.toSorted(
    (a, b) => Number(a.skipReason !== null) - Number(b.skipReason !== null),
  );
  const run = async (): Promise<void> => {
    if (chosen === undefined) throw new Error('Choose a drill first.');
    await api.post(`/drills/${chosen}`, { nsoDevice: nsoDevice.trim() || undefined });
    notify(`the drill ${chosen} has started`);
  };
  return (
    <Dialog
      title="Play a drill"
      isWide
      action={{ verb: `Reset ${status.name} and start`, run }}
      onClose={onClose}
    >
      <p class="muted">
        The lab plays VTS and its operators, and you play the controller in your NSO. Each step is graded by
        what reaches the NETCONF port.
      </p>
      <div class="drills" role="radiogroup" aria-label="Drills">
        {error}
        {drills?.map(({ name, title, steps, skipReason }) => (
          <label key={name}>
            <input
              type="radio"
              name="drill"
              disabled={skipReason !== null}
              onChange={() => setChosen(name)}
            />
            <strong>{name}</strong>
            <span>
              {title}
              {skipReason !== null && <small>Not on this device: {skipReason}.</small>}
            </span>
            <span class="muted">{count(steps, 'step')}</span>
          </label>
        ))}
      </div>
      <Field
        name="Name in NSO"
        hint="What your NSO calls this device. It is used in the commands that are shown."
      >
        <input
          placeholder={status.name}
          spellcheck={false}
          onInput={({ currentTarget }) => setNsoDevice(currentTarget.value)}
        />
      </Field>
    </Dialog>
  );
}
