import type { JSX } from 'preact';
import { useDevice } from '../device-context.js';
import { controllerName, formatTime } from '../format.js';
import { Empty, Panel } from '../parts/panel.js';

export function Sessions(): JSX.Element {
  const { sessions, locks, candidateModified, transactionMode } = useDevice().status;
  return (
    <Panel title="Sessions and locks" aside={<span class="muted">Mode: {transactionMode}</span>}>
      {sessions.length + locks.length === 0 && <Empty>No session is open, and nothing is locked.</Empty>}
      <ul class="rows short">
        {locks.map(({ on, user, source, sessionId, since, partial }) => (
          <li key={partial?.id ?? on}>
            <time>{formatTime(since)}</time>
            <span class="badge warn">lock</span>
            <span class="clipped" title={partial?.nodes.join('\n')}>
              {partial ? `${partial.total} of running's nodes` : on}, held by {user}{' '}
              {sessionId > 0 ? `in session ${sessionId}` : `via ${source}`}
            </span>
          </li>
        ))}
        {sessions.map((session) => (
          <li key={session.id}>
            <time>{formatTime(session.since)}</time>
            <span class="badge">session {session.id}</span>
            <span class="clipped">{controllerName(session)}</span>
          </li>
        ))}
      </ul>
      {candidateModified && <p class="condition">The candidate has uncommitted changes.</p>}
    </Panel>
  );
}
