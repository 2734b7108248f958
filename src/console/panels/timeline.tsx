import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { TimelineReport } from '../../http/control/views.js';
import { useDevice } from '../device-context.js';
import { formatTime } from '../format.js';
import { useLoaded } from '../hooks.js';
import { Panel } from '../panel.js';
import { ChangeDetail } from './change-detail.js';
import { layOut, type Mark } from './lanes.js';

interface Props {
  readonly chosen: number | undefined;
  readonly onChoose: (change: number | undefined) => void;
}

const LEGEND = (
  <ul class="legend">
    <li>
      <i class="mark" /> change
    </li>
    <li>
      <i class="sync" /> sync-from
    </li>
    <li>
      <i class="drift" /> out of sync
    </li>
  </ul>
);

export function Timeline({ chosen, onChoose }: Props): JSX.Element {
  const { api, status } = useDevice();
  const version = [status.transactionId, ...status.controllers.map(({ syncedAt }) => syncedAt)].join();
  const { value = { changes: [], syncs: [], controllers: [] } } = useLoaded(
    () => api.get<TimelineReport>('/timeline'),
    [version],
  );
  const { lanes, times } = layOut(value);
  const scroller = useRef<HTMLDivElement>(null);
  const markOf = (number: number | undefined): HTMLElement | null | undefined =>
    scroller.current?.querySelector<HTMLElement>(`[data-change="${number}"]`);

  // Scroll to each new change, unless the user has selected one or scrolled back.
  const endWas = useRef(0);
  useLayoutEffect(() => {
    if (!scroller.current) return;
    const { scrollLeft, scrollWidth, clientWidth } = scroller.current;
    const end = scrollWidth - clientWidth;
    if (chosen === undefined && scrollLeft >= endWas.current - 1) scroller.current.scrollLeft = end;
    if (chosen === undefined) endWas.current = end;
  }, [value, chosen]);
  useLayoutEffect(
    () => void markOf(chosen)?.scrollIntoView({ block: 'nearest', inline: 'nearest' }),
    [chosen],
  );

  // The timeline is a single Tab stop, and the arrow keys move between its changes.
  const shown = value.changes.find(({ number }) => number === chosen);
  const reachable = (shown ?? value.changes.at(-1))?.number;
  const close = (): void => {
    markOf(reachable)?.focus();
    onChoose(undefined);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (event.key === 'Escape') close();
    if (step === undefined || reachable === undefined) return;
    const next = markOf(reachable + step);
    next?.focus();
    next?.click();
    event.preventDefault();
  };
  const draw = (mark: Mark, row: number): JSX.Element => {
    const style = { gridRow: row, gridColumn: mark.column + 2 };
    if ('sync' in mark) {
      const label = `Read all of running at ${formatTime(mark.sync.time)}`;
      return (
        <i
          key={`sync ${mark.column}`}
          class="sync"
          style={style}
          role="img"
          aria-label={label}
          title={label}
        />
      );
    }
    const { number, action, source } = mark.change;
    const label = `Change ${number}: ${action}`;
    return (
      <button
        key={number}
        class={`mark ${source}`}
        style={style}
        data-change={number}
        title={label}
        aria-label={label}
        aria-pressed={number === chosen}
        tabIndex={number === reachable ? 0 : -1}
        onClick={() => onChoose(number === chosen ? undefined : number)}
      >
        {number > 999 ? `…${String(number).slice(-2)}` : number}
      </button>
    );
  };

  return (
    <Panel title="Timeline" aside={LEGEND}>
      <div class="scroller" ref={scroller} onKeyDown={onKeyDown}>
        <div
          class="timeline"
          style={{
            gridTemplateColumns: `10.5rem repeat(${Math.max(1, times.length)}, 3.5rem) minmax(1.5rem, 1fr)`,
          }}
        >
          {lanes.flatMap(({ name, marks, outOfSyncSpans }, index) => [
            <span key={`name ${name}`} class="lane-name clipped" title={name} style={{ gridRow: index + 1 }}>
              {name}
            </span>,
            <span key={`rail ${name}`} class="rail" style={{ gridRow: index + 1 }} />,
            ...outOfSyncSpans.map(({ first, last }) => (
              <span
                key={`drift ${name} ${first}`}
                class={`drift ${last === undefined ? 'lasting' : ''}`}
                style={{
                  gridRow: index + 1,
                  gridColumn: `${first + 2} / ${last === undefined ? -1 : last + 3}`,
                }}
              />
            )),
            ...marks.map((mark) => draw(mark, index + 1)),
          ])}
          <span class="corner" style={{ gridRow: lanes.length + 1 }} />
          {times.map((time, column) =>
            (times.length - 1 - column) % 2 === 0 ? (
              <time key={column} style={{ gridRow: lanes.length + 1, gridColumn: column + 2 }}>
                {formatTime(time)}
              </time>
            ) : null,
          )}
        </div>
      </div>
      {chosen !== undefined && <ChangeDetail key={shown?.id ?? chosen} number={chosen} onClose={close} />}
    </Panel>
  );
}
