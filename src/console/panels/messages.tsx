import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import type { ActivityReport } from '../../http/control/documents.js';
import { useDevice } from '../device-context.js';
import { formatTime } from '../format.js';
import { useLoaded } from '../hooks.js';
import { Empty, Panel } from '../parts/panel.js';

type RpcLogEntries = ActivityReport['acts'];

const MOST_SHOWN = 200;

export function Messages(): JSX.Element {
  const { api } = useDevice();
  const seen = useRef<RpcLogEntries>([]);
  const load = async (): Promise<RpcLogEntries> => {
    const after = seen.current[0]?.number ?? 0;
    const { acts, lastNumber } = await api.get<ActivityReport>('/activity', { after, text: 'true' });
    // A lab that has restarted counts from 1 again.
    return (seen.current =
      lastNumber < after ? [] : [...acts.reverse(), ...seen.current].slice(0, MOST_SHOWN));
  };
  const { value: acts = [] } = useLoaded(load, [], 500);
  return (
    <Panel title="NETCONF messages" aside={<span class="muted">Newest first</span>}>
      {acts.length === 0 && <Empty>Nothing has reached the NETCONF port yet.</Empty>}
      <div class="messages">
        {acts.map(({ number, time, session, address, operation, subjects, outcome, request, reply }) => (
          <details key={number}>
            <summary>
              <time>{formatTime(time)}</time>
              <span class="muted session" title={address}>
                {session ? `#${session.id}` : 'ssh'}
              </span>
              <strong>{operation}</strong>
              <span class="muted clipped">{subjects.join(' ')}</span>
              <span class={`badge ${outcome === 'ok' ? 'good' : 'bad'}`}>{outcome}</span>
            </summary>
            {request === undefined ? (
              <Empty>The text of a request is kept only while a console is open.</Empty>
            ) : (
              <pre>{request}</pre>
            )}
            {reply && <pre class="reply">{reply}</pre>}
          </details>
        ))}
      </div>
    </Panel>
  );
}
