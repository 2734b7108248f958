import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { FabricReport } from '../../../vts/control/documents.js';
import { useDevice } from '../../device-context.js';
import { useLoaded } from '../../hooks.js';
import { Empty, Panel } from '../../parts/panel.js';
import { SitePicture } from './site-picture.js';
import { SwitchDetail } from './switch-detail.js';

export function Fabric(): JSX.Element {
  const { api, status } = useDevice();
  const { value } = useLoaded(
    () => api.get<FabricReport>('/fabric'),
    [status.transactionId, status.conditions.join()],
  );
  const [chosen, setChosen] = useState<string>();
  const sites = value?.sites.toSorted((a, b) => Math.sign(b.switches.length) - Math.sign(a.switches.length));
  const switches = sites?.flatMap((site) => site.switches) ?? [];
  const shown = switches.find(({ name }) => name === chosen);
  const legend = (
    <ul class="legend">
      <li class="dotted good">VTS reaches it</li>
      <li class="dotted bad">link down</li>
      {sites?.some(({ links, areLinksInferred }) => areLinksInferred && links.length > 0) && (
        <li title="The inventory has no cable between switches, so each leaf is drawn to each spine">
          <i class="dashes" /> assumed cable
        </li>
      )}
    </ul>
  );
  return (
    <Panel
      title="Fabric"
      note={switches.length > 0 ? 'Choose a switch to look inside' : undefined}
      aside={switches.length > 0 && legend}
    >
      {sites?.length === 0 && <Empty>This configuration has no VTS site.</Empty>}
      <div class="sites">
        {sites?.map((site) => (
          <figure key={site.id}>
            <figcaption class="clipped" title={site.name}>
              {site.name}
            </figcaption>
            {site.switches.length > 0 ? (
              <SitePicture site={site} onChoose={setChosen} />
            ) : (
              <p class="muted">No switches yet</p>
            )}
          </figure>
        ))}
      </div>
      {value?.isCut && <Empty>The fabric is larger than this picture.</Empty>}
      {shown && <SwitchDetail shown={shown} onClose={() => setChosen(undefined)} />}
    </Panel>
  );
}
