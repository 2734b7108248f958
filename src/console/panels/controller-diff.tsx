import type { JSX } from 'preact';
import type { ControllerReport, DiffReport } from '../../http/control/documents.js';
import { useDevice } from '../device-context.js';
import { controllerName } from '../format.js';
import { useLoaded } from '../hooks.js';
import { Code, Diff } from '../parts/code.js';
import { Dialog } from '../parts/dialog.js';
import { Empty } from '../parts/panel.js';

interface Props {
  readonly controller: ControllerReport;
  readonly onClose: () => void;
}

const REMEDIES = [
  ['compare-config', 'See this diff in NSO'],
  ['sync-from', "Keep the changes: NSO takes the device's configuration"],
  ['sync-to', "Undo the changes: the device takes NSO's copy"],
] as const;

/** All that running has and a controller's copy lacks, and the commands that bring the two together. */
export function ControllerDiff({ controller, onClose }: Props): JSX.Element {
  const { api, status } = useDevice();
  const name = controllerName(controller);
  const { value, error } = useLoaded(
    () => api.get<DiffReport>('/diff', { controller: name }),
    [status.transactionId, controller.syncedAt, controller.difference],
  );
  return (
    <Dialog title={`What ${name} is missing`} isWide onClose={onClose}>
      <p class="muted">
        Lines with + are only on the device, and lines with - only in the controller's copy.
      </p>
      {value?.diff ? (
        <Diff lines={value.diff.split('\n')} />
      ) : (
        <Empty>{error ?? (value ? 'The data is the same.' : 'Comparing…')}</Empty>
      )}
      <h3>What to type in ncs_cli -J</h3>
      <dl class="remedies">
        {REMEDIES.map(([action, purpose]) => (
          <div key={action}>
            <dt>{purpose}</dt>
            <dd>
              <Code lines={[`request devices device ${status.name} ${action}`]} />
            </dd>
          </div>
        ))}
      </dl>
      <p class="muted">
        In ncs_cli -C, leave out <code>request</code>.
      </p>
    </Dialog>
  );
}
