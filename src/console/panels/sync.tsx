import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { count } from '../../common/wording.js';
import type { ControllerReport } from '../../http/control/documents.js';
import { useDevice } from '../device-context.js';
import { controllerName, formatTime, writerOf } from '../format.js';
import { ControllerDiff } from './controller-diff.js';

interface Props {
  readonly onChoose: (change: number) => void;
}

const MOST_REASONS = 4;

/** Shows whether each controller is in sync, and if not, which changes it has missed. */
export function Sync({ onChoose }: Props): JSX.Element {
  const { controllers, name, port } = useDevice().status;
  const options = `${name === 'vtc-1' ? '' : ` --device ${name}`}${port === 2022 ? '' : ` --port ${port}`}`;
  return (
    <section class="verdicts" aria-label="Controllers" aria-live="polite">
      {controllers.length === 0 && (
        <article class="verdict">
          <h2>No controller has synced yet</h2>
          <p class="muted">
            “Connect NSO” has the commands for your NSO. Without one, run{' '}
            <code>vts-sim controller fetch-ssh-host-keys{options}</code> and{' '}
            <code>vts-sim controller sync-from{options}</code>.
          </p>
        </article>
      )}
      {controllers
        .toSorted((a, b) => controllerName(a).localeCompare(controllerName(b)))
        .map((controller) => (
          <Verdict key={controllerName(controller)} controller={controller} onChoose={onChoose} />
        ))}
    </section>
  );
}

function Verdict({ controller, onChoose }: Props & { readonly controller: ControllerReport }): JSX.Element {
  const { inSync, differs, behind, missed } = controller;
  const [isComparing, setComparing] = useState(false);
  const [tone, verdict] = !inSync
    ? ['bad', controller.mayBeUnknown ? 'is unknown or out of sync' : 'is out of sync']
    : differs
      ? ['warn', 'differs silently']
      : ['good', 'is in sync'];
  return (
    <article class={`verdict ${tone}`}>
      <h2>
        {controllerName(controller)} <em>{verdict}</em>
      </h2>
      <p class="muted">{explanation(controller)}</p>
      {controller.doubt !== null && <p class="muted">Not certain: {controller.doubt}</p>}
      <ul>
        {missed.slice(0, MOST_REASONS).map((change) => (
          <li key={change.number}>
            <button class="reason" onClick={() => onChoose(change.number)}>
              <time>{formatTime(change.time)}</time>
              <span class="badge">{writerOf(change)}</span>
              <span class="clipped" title={change.what}>
                {change.what || change.action}
              </span>
            </button>
          </li>
        ))}
        {behind > MOST_REASONS && <li class="muted">and {count(behind - MOST_REASONS, 'earlier change')}</li>}
      </ul>
      {tone !== 'good' && (
        <footer>
          <button onClick={() => setComparing(true)}>Diff and commands…</button>
        </footer>
      )}
      {isComparing && <ControllerDiff controller={controller} onClose={() => setComparing(false)} />}
    </article>
  );
}

function explanation(controller: ControllerReport): string {
  const { inSync, differs, isCopyKnown, difference, behind, syncedAt, readsIds } = controller;
  if (inSync && differs) {
    return `It has the transaction id, so check-sync passes, but the device has ${difference}.`;
  }
  if (inSync && !readsIds) return 'It reads no transaction ids, and its copy equals running.';
  if (!inSync && behind === 0) return 'It does not have the current transaction id.';
  if (inSync) return `It has had the current transaction id since ${formatTime(syncedAt)}.`;
  const missed = `It has missed ${count(behind, 'change')} since ${formatTime(syncedAt)}`;
  return differs || !isCopyKnown
    ? `${missed}, and needs a sync-from or a sync-to before it can commit.`
    : `${missed}. The data is the same again, but the transaction id is not.`;
}
