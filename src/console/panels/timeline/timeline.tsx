import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { TimelineReport } from '../../../http/control/views.js';
import { useDevice } from '../../device-context.js';
import { useClock, useLoaded, useWidth } from '../../hooks.js';
import { Panel } from '../../parts/panel.js';
import { Segments } from '../../parts/segments.js';
import { ChangeDetail } from './change-detail.js';
import { lanesOf, marksOf } from './lanes.js';
import { Plot, SYNC_ARROWS } from './plot.js';
import { Scale, type View } from './scale.js';

interface Props {
  readonly chosen: number | undefined;
  readonly onChoose: (change: number | undefined) => void;
}

const STEP_BY_STEP: View = { axis: 'steps' };
const VIEWS: readonly (readonly [View, string])[] = [
  [STEP_BY_STEP, 'Step by step'],
  [{ axis: 'time', length: 60_000 }, '1 min'],
  [{ axis: 'time', length: 900_000 }, '15 min'],
  [{ axis: 'time', length: 3_600_000 }, '1 h'],
  [{ axis: 'time' }, 'All'],
];

export function Timeline({ chosen, onChoose }: Props): JSX.Element {
  const { api, status } = useDevice();
  const version = [
    status.transactionId,
    ...status.controllers.flatMap(({ syncedAt, inSync, differs }) => [syncedAt, inSync, differs]),
  ].join();
  const { value } = useLoaded(async () => {
    const report = await api.get<TimelineReport>('/timeline');
    // The browser's clock may differ from the lab's.
    return { ...report, skew: Date.parse(report.now) - Date.now() };
  }, [version]);
  const [view, setView] = useState(STEP_BY_STEP);
  const plot = useRef<HTMLDivElement>(null);
  const marks = value ? marksOf(value, view.axis) : [];
  const scale = new Scale(view, marks, useWidth(plot), useClock() + (value?.skew ?? 0));
  const changes = marks.filter((mark) => 'change' in mark);
  const shown = changes.find(({ change }) => change.number === chosen);
  useEffect(() => {
    if (shown && !scale.shows(shown)) setView(scale.around(shown.at));
  }, [shown?.change.number]);

  const close = (): void => {
    plot.current?.focus();
    onChoose(undefined);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (event.key === 'Escape') close();
    if (step === undefined) return;
    const next = shown ? changes[changes.indexOf(shown) + step] : changes.at(-1);
    if (next) onChoose(next.change.number);
    // A mark that was clicked has the focus, and may now leave the view.
    plot.current?.focus();
    event.preventDefault();
  };
  const button = (label: string, sign: string, next: View, isUseful = true): JSX.Element => (
    <button
      title={label}
      aria-label={label}
      aria-disabled={!isUseful}
      onClick={() => isUseful && setView(next)}
    >
      {sign}
    </button>
  );
  const controls = (
    <div class="row">
      <Segments label="Time range" options={VIEWS} chosen={view} onChoose={setView} />
      <div class="segments">
        {button('Earlier', '‹', scale.panned(-1), scale.hasEarlier)}
        {button('Zoom out', '−', scale.zoomed(2, shown))}
        {button('Zoom in', '+', scale.zoomed(1 / 2, shown))}
        {button('Later', '›', scale.panned(1), scale.hasLater)}
      </div>
    </div>
  );
  return (
    <Panel title="Timeline" note="Drag across it to zoom in" aside={controls}>
      <Plot
        lanes={lanesOf(marks, value?.controllers ?? [])}
        scale={scale}
        chosen={shown}
        plotRef={plot}
        onChoose={onChoose}
        onView={setView}
        onKeyDown={onKeyDown}
      />
      <Legend />
      {chosen !== undefined && (
        <ChangeDetail key={shown?.change.id ?? chosen} number={chosen} onClose={close} />
      )}
    </Panel>
  );
}

function Legend(): JSX.Element {
  return (
    <ul class="legend below">
      <li>
        <i class="mark" /> change
      </li>
      {Object.entries(SYNC_ARROWS).map(([kind, arrow]) => (
        <li key={kind}>
          <i class={`sync ${kind}`}>{arrow}</i> {kind}
        </li>
      ))}
      <li>
        <i class="drift bad" /> out of sync
      </li>
      <li>
        <i class="drift differs-silently warn" /> differs silently
      </li>
    </ul>
  );
}
