import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { count } from '../../../common/wording.js';
import type { ChangeReport, WriteReport } from '../../../http/control/documents.js';
import { useDevice } from '../../device-context.js';
import { formatTime, writerOf } from '../../format.js';
import { useLoaded } from '../../hooks.js';
import { Diff } from '../../parts/code.js';
import { Empty } from '../../parts/panel.js';

interface Props {
  readonly number: number;
  readonly onClose: () => void;
}

export function ChangeDetail({ number, onClose }: Props): JSX.Element | null {
  const { api, status, showResult } = useDevice();
  const { value: change, error } = useLoaded(() => api.get<ChangeReport>(`/history/${number}`), [number]);
  const [isAsking, setAsking] = useState(false);
  const close = (
    <button class="quiet" onClick={onClose}>
      Close
    </button>
  );
  if (!change) {
    return error === undefined ? null : (
      <Empty>
        {error} {close}
      </Empty>
    );
  }
  const later = status.lastChange.number - number;
  const rollBack = (): void => {
    // Use the transaction id: if the lab has restarted with a new state, the number now means another change.
    showResult(api.post<WriteReport>('/rollback', { change: change.id }).then(({ summary }) => summary));
    onClose();
  };
  return (
    <div
      class="change"
      role="group"
      aria-label={`Change ${number}`}
      onKeyDown={({ key }) => key === 'Escape' && onClose()}
    >
      <header>
        <h3>Change {number}</h3>
        <span class="badge">{writerOf(change)}</span>
        <span class="muted clipped">
          {change.action} by {change.user} at {formatTime(change.time)}, transaction id {change.id}
          {change.label && `, label ${change.label}`}
          {change.comment && `, comment ${change.comment}`}
        </span>
        {number > 1 && (
          <button
            class={isAsking ? 'danger' : ''}
            onClick={isAsking ? rollBack : () => setAsking(true)}
            onBlur={() => setAsking(false)}
          >
            {isAsking
              ? `Undo this${later > 0 ? ` and ${count(later, 'later change')}` : ' change'}`
              : 'Roll back…'}
          </button>
        )}
        {close}
      </header>
      <Diff lines={change.diff.split('\n')} />
      {change.truncated && (
        <Empty>
          This is only the start. <code>vts-sim diff {number}</code> shows all of it.
        </Empty>
      )}
    </div>
  );
}
