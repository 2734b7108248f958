import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { WriteReport } from '../../../http/control/documents.js';
import type { SwitchReport } from '../../../vts/control/documents.js';
import { useDevice } from '../../device-context.js';
import { useLoaded } from '../../hooks.js';
import { Code, Diff } from '../../parts/code.js';
import { Dialog } from '../../parts/dialog.js';
import { Empty } from '../../parts/panel.js';
import { Segments } from '../../parts/segments.js';
import { roleOf, type Switch } from './site-layout.js';

interface Props {
  readonly shown: Switch;
  readonly onClose: () => void;
}

const TABS = {
  config: { words: 'Configuration', ifEmpty: 'VTS has configured nothing on it.' },
  missed: { words: 'Missed', ifEmpty: 'Every change has reached it.' },
  edited: { words: 'Changed without VTS', ifEmpty: 'Nobody has changed it without VTS.' },
} as const;
type Tab = keyof typeof TABS;

const OS_NAMES = { 'nx-os': 'NX-OS', 'ios-xr': 'IOS XR' } as const;

/** What a switch holds and what it has missed. Its link goes down only after a second, explicit question. */
export function SwitchDetail({ shown, onClose }: Props): JSX.Element {
  const { name, isDown, isLocked, hasMissed, isEdited } = shown;
  const { api, status, notify, showResult } = useDevice();
  // It polls, since a second edit of the switch alone changes neither the transaction id nor the conditions.
  const { value, error } = useLoaded(
    () => api.get<SwitchReport>(`/switches/${encodeURIComponent(name)}`),
    [status.transactionId],
    3000,
  );
  const [tab, setTab] = useState<Tab>(hasMissed ? 'missed' : isEdited ? 'edited' : 'config');
  const [isAsking, setAsking] = useState(false);
  const inject = async (event: string): Promise<string> =>
    (await api.post<WriteReport>(`/events/${event}`, { device: name })).summary;
  const tabs = (Object.keys(TABS) as Tab[]).map((each) => [each, TABS[each].words] as const);
  const lines = value?.[tab] ?? [];
  const Lines = tab === 'config' ? Code : Diff;
  return (
    <>
      <Dialog title={name} isWide onClose={onClose}>
        <div class="row">
          <div class="chips grows">
            {roleOf(shown) !== '' && <span class="badge">{roleOf(shown)}</span>}
            {value && <span class="badge">{OS_NAMES[value.os]}</span>}
            <span class={`badge ${isDown ? 'bad' : 'good'}`}>{isDown ? 'link down' : 'VTS reaches it'}</span>
            {isLocked && <span class="badge warn">southbound-locked</span>}
            {hasMissed && <span class="badge warn">has missed a change</span>}
            {isEdited && <span class="badge warn">changed without VTS</span>}
          </div>
          <Segments label="What to show" options={tabs} chosen={tab} onChoose={setTab} />
          <button type="button" onClick={() => (isDown ? showResult(inject('link-up')) : setAsking(true))}>
            {isDown ? 'Bring the link up' : 'Take the link down…'}
          </button>
        </div>
        <div class="switch-lines">
          {lines.length > 0 ? (
            <Lines lines={lines} />
          ) : (
            <Empty>{error ?? (value && TABS[tab].ifEmpty)}</Empty>
          )}
        </div>
      </Dialog>
      {isAsking && (
        <Dialog
          title={`Take the link to ${name} down?`}
          action={{ verb: 'Take it down', isDangerous: true, run: () => inject('link-down').then(notify) }}
          onClose={() => setAsking(false)}
        >
          <p class="muted">
            VTS will not reach this switch until you bring the link up. No configuration changes until a
            transaction needs the switch.
          </p>
        </Dialog>
      )}
    </>
  );
}
