import type { JSX } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import type { StatusReport } from '../http/control/documents.js';
import { Api, messageOf } from './api.js';
import { DeviceContext } from './device-context.js';
import { DeviceToolbar } from './device-toolbar.js';
import { useLoaded } from './hooks.js';
import { Configuration } from './panels/configuration.js';
import { DrillRun } from './panels/drill/drill-run.js';
import { EventsAndFaults } from './panels/events-and-faults.js';
import { Fabric } from './panels/fabric/fabric.js';
import { Messages } from './panels/messages.js';
import { Sessions } from './panels/sessions.js';
import { Sync } from './panels/sync.js';
import { Timeline } from './panels/timeline/timeline.js';

interface Notice {
  readonly text: string;
  readonly isError: boolean;
}

export function DevicePage({ name }: { readonly name: string }): JSX.Element | null {
  const api = useMemo(() => new Api(name), [name]);
  const [notice, setNotice] = useState<Notice>();
  const [chosen, setChosen] = useState<number>();
  const { value, error } = useLoaded(() => api.get<StatusReport>('/status'), [notice], 500);
  const status = value?.devices[0];
  const isBehind = status?.controllers.some(({ inSync }) => !inSync);
  useEffect(
    () => void (document.title = `${isBehind ? 'Out of sync: ' : ''}${name} - vts-sim`),
    [name, isBehind],
  );
  useEffect(() => {
    const timer = setTimeout(() => setNotice(undefined), notice?.isError ? 12_000 : 5000);
    return () => clearTimeout(timer);
  }, [notice]);
  if (!status) {
    return error === undefined ? null : (
      <main>
        <p class="refusal sentence">{error}</p>
      </main>
    );
  }

  const notify = (text: string | undefined): void =>
    setNotice(text === undefined ? text : { text, isError: false });
  const showResult = (request: Promise<string | undefined>): void =>
    void request.then(notify, (error: unknown) => setNotice({ text: messageOf(error), isError: true }));
  return (
    <DeviceContext.Provider value={{ api, status, notify, showResult }}>
      <main class={error === undefined ? '' : 'stale'}>
        <DeviceToolbar />
        <DrillRun />
        <Sync onChoose={setChosen} />
        <Timeline chosen={chosen} onChoose={setChosen} />
        <div class="columns wide-left">
          <Fabric />
          <EventsAndFaults />
        </div>
        <div class="columns">
          <div class="stack">
            <Sessions />
            <Messages />
          </div>
          <Configuration />
        </div>
      </main>
      <div class="notices" role="status">
        {notice && <p class={notice.isError ? 'bad' : 'good'}>{notice.text}</p>}
      </div>
    </DeviceContext.Provider>
  );
}
