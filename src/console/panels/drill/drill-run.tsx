import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { DrillRunReport, RunReport } from '../../../drill/control/documents.js';
import { useDevice } from '../../device-context.js';
import { useLoaded } from '../../hooks.js';
import { Code } from '../../parts/code.js';
import { Panel } from '../../parts/panel.js';

const VERDICTS = {
  passed: ['good', 'Passed'],
  failed: ['bad', 'Failed'],
  error: ['bad', 'Could not be played'],
  skipped: ['warn', 'Skipped'],
} as const;

/** The drill that is played on this device, if there is one. The lab keeps it, so it survives a reload. */
export function DrillRun(): JSX.Element | null {
  const { api, showResult } = useDevice();
  const run = useLoaded(() => api.get<DrillRunReport>('/drill-run'), [], 500).value?.run;
  const list = useRef<HTMLOListElement>(null);
  useLayoutEffect(() => list.current?.scrollTo(0, list.current.scrollHeight), [run?.steps.length]);
  if (!run) return null;
  const { name, title, verdict, steps, stepCount, task } = run;
  const close = (): void => showResult(api.delete('/drill-run').then(() => `the drill ${name} is closed`));
  const aside = (
    <div class="row">
      <span class="muted">
        {steps.length} of {stepCount} steps
      </span>
      <progress max={stepCount} value={steps.length} aria-label="Steps done" />
      <button class="quiet" onClick={close}>
        {verdict ? 'Close the drill' : 'Stop the drill'}
      </button>
    </div>
  );
  return (
    <Panel title="Drill" note={title} aside={aside}>
      <div class="drill">
        <ol ref={list}>
          {steps.map((step, index) => (
            <Step key={index} step={step} />
          ))}
          {steps.length === 0 && <li class="muted">Each step appears here once it is graded.</li>}
        </ol>
        <div class={`turn ${verdict ? VERDICTS[verdict][0] : ''}`} aria-live="polite">
          <h3>
            {verdict
              ? VERDICTS[verdict][1]
              : task
                ? `Step ${steps.length + 1}: your turn`
                : 'The lab is playing…'}
          </h3>
          {run.said.map((words, index) => (
            <p key={index}>{oneLine(words)}</p>
          ))}
          {task && <Task key={task.number} task={task} />}
          {verdict && <Ending run={run} />}
        </div>
      </div>
    </Panel>
  );
}

function Step({
  step: { said, step, isTrainees, summary, mismatches },
}: {
  readonly step: RunReport['steps'][number];
}): JSX.Element {
  const hasPassed = mismatches.length === 0;
  return (
    <li>
      <span class={`badge ${!hasPassed ? 'bad' : isTrainees ? 'good' : ''}`}>
        {!hasPassed ? 'failed' : isTrainees ? 'passed' : 'lab'}
      </span>
      <div>
        <strong>{step}</strong>
        <span class="muted">{summary && `: ${summary}`}</span>
        {said.length > 0 && <p>{oneLine(said.join(' '))}</p>}
      </div>
    </li>
  );
}

function Task({
  task: { number, commands, hidesCommands, isRetry },
}: {
  readonly task: NonNullable<RunReport['task']>;
}): JSX.Element {
  const { api, showResult } = useDevice();
  const [isShown, setShown] = useState(!hidesCommands);
  const done = (): void => showResult(api.post('/drill-run/done', { task: number }).then(() => undefined));
  return (
    <>
      {isRetry && (
        <p class="condition">
          Nothing has reached the simulator. Check that your NSO has this device's address and port, and try
          once more.
        </p>
      )}
      <p class="muted">
        {isShown ? 'Type this in ncs_cli -J:' : 'Work out the command, and run it in ncs_cli.'}
      </p>
      {isShown && <Code lines={commands} />}
      <div class="row">
        <button class="primary" onClick={done}>
          I have done it
        </button>
        {!isShown && <button onClick={() => setShown(true)}>Show the commands</button>}
      </div>
    </>
  );
}

function Ending({ run: { verdict, reason, steps, changeBefore } }: { readonly run: RunReport }): JSX.Element {
  const { api, showResult } = useDevice();
  const restore = (): void =>
    showResult(
      api.post('/rollback', { to: changeBefore }).then(() => `rolled back to change ${changeBefore}`),
    );
  return (
    <>
      {verdict === 'passed' && <p>Every step went as the drill expects.</p>}
      {reason !== null && <p class="sentence">{oneLine(reason)}</p>}
      {steps.at(-1)?.mismatches.map(({ expected, got }, index) => (
        <dl key={index}>
          <dt>Expected</dt>
          <dd>
            <pre>{expected}</pre>
          </dd>
          <dt>Got</dt>
          <dd>
            <pre>{got}</pre>
          </dd>
        </dl>
      ))}
      {verdict === 'failed' && (
        <p class="muted">
          Each step builds on those before it, so the drill ends here. To retry, press “Play a drill”.
        </p>
      )}
      <div class="row">
        <button onClick={restore}>Bring back the configuration from before</button>
      </div>
    </>
  );
}

/** A drill file wraps its prose, and the page wraps it anew. */
function oneLine(words: string): string {
  return words.replace(/\s*\n\s*/g, ' ');
}
