import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { WriteReport } from '../http/control/documents.js';
import type { ShowReport } from '../http/control/show-route.js';
import { useDevice } from './device-context.js';
import { Onboarding } from './onboarding.js';
import { DrillPicker } from './panels/drill/drill-picker.js';
import { Dialog } from './parts/dialog.js';
import { Segments } from './parts/segments.js';

interface DialogProps {
  readonly onClose: () => void;
}

const EXTENSIONS = { xml: 'xml', json: 'json', braces: 'cfg' } as const;

/** The device's name, and what can be done to it as a whole. */
export function DeviceToolbar(): JSX.Element {
  const { api, status } = useDevice();
  const [open, setOpen] = useState<'drills' | 'onboarding' | 'download' | 'reset'>();
  const close = (): void => setOpen(undefined);
  return (
    <div class="toolbar">
      <h2>{status.name}</h2>
      <span class="muted clipped">
        NETCONF port {status.port}, transaction id {status.transactionId}
      </span>
      <button onClick={() => setOpen('drills')}>Play a drill…</button>
      <button onClick={() => setOpen('onboarding')}>Connect NSO…</button>
      <button onClick={() => setOpen('download')}>Download running…</button>
      <button onClick={() => setOpen('reset')}>Reset…</button>
      {open === 'drills' && <DrillPicker onClose={close} />}
      {open === 'onboarding' && <Onboarding api={api} onClose={close} />}
      {open === 'download' && <Download onClose={close} />}
      {open === 'reset' && <Reset onClose={close} />}
    </div>
  );
}

function Download({ onClose }: DialogProps): JSX.Element {
  const { api } = useDevice();
  const [format, setFormat] = useState<ShowReport['format']>('xml');
  const run = async (): Promise<void> => {
    const { device, content } = await api.get<ShowReport>('/show', { format });
    const href = URL.createObjectURL(new Blob([content]));
    Object.assign(document.createElement('a'), {
      href,
      download: `${device}-running.${EXTENSIONS[format]}`,
    }).click();
    URL.revokeObjectURL(href);
  };
  return (
    <Dialog title="Download running" action={{ verb: 'Download', run }} onClose={onClose}>
      <p class="muted">
        The whole running configuration, with its passwords masked. <code>vts-sim show --secrets</code>{' '}
        includes them.
      </p>
      <Segments
        label="Format"
        options={[
          ['xml', 'XML'],
          ['json', 'JSON'],
          ['braces', "NSO's braces"],
        ]}
        chosen={format}
        onChoose={setFormat}
      />
    </Dialog>
  );
}

function Reset({ onClose }: DialogProps): JSX.Element {
  const { api, status, notify } = useDevice();
  const run = async (): Promise<void> => notify((await api.post<WriteReport>('/reset', {})).summary);
  return (
    <Dialog
      title={`Reset ${status.name}?`}
      action={{ verb: 'Reset', isDangerous: true, run }}
      onClose={onClose}
    >
      <p class="muted">
        Running goes back to the configuration that the device first had, every link comes up, and random
        changes stop. Faults stay on. The history is kept, so you can roll the reset back in the timeline.
      </p>
    </Dialog>
  );
}
