import type { JSX } from 'preact';
import type { WriteReport } from '../../http/control/documents.js';
import type { FabricReport } from '../../vts/control/documents.js';
import { useDevice } from '../device-context.js';
import { useLoaded } from '../hooks.js';
import { Empty, Panel } from '../panel.js';
import { SitePicture } from './site-picture.js';

export function Fabric(): JSX.Element {
  const { api, status, showResult } = useDevice();
  const { value } = useLoaded(
    () => api.get<FabricReport>('/fabric'),
    [status.transactionId, status.conditions.join()],
  );
  const toggle = (device: string, isDown: boolean): void =>
    showResult(
      api
        .post<WriteReport>(`/events/link-${isDown ? 'up' : 'down'}`, { device })
        .then(({ summary }) => summary),
    );
  const sites = value?.sites.toSorted((a, b) => Math.sign(b.switches.length) - Math.sign(a.switches.length));
  const hasSwitch = sites?.some(({ switches }) => switches.length > 0);
  return (
    <Panel
      title="Fabric"
      aside={hasSwitch && <span class="muted">Choose a switch to take its link down or up</span>}
    >
      {sites?.length === 0 && <Empty>This configuration has no VTS site.</Empty>}
      <div class="sites">
        {sites?.map((site) => (
          <SitePicture key={site.id} site={site} onToggle={toggle} />
        ))}
      </div>
      {value?.isCut && <Empty>The fabric is larger than this picture.</Empty>}
    </Panel>
  );
}
