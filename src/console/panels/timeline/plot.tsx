import type { JSX, Ref } from 'preact';
import { useState } from 'preact/hooks';
import { formatTime, px } from '../../format.js';
import { STATES } from '../../states.js';
import type { Lane, Mark } from './lanes.js';
import type { Scale, View } from './scale.js';

interface Props {
  readonly lanes: readonly Lane[];
  readonly scale: Scale;
  readonly chosen: Mark | undefined;
  readonly plotRef: Ref<HTMLDivElement>;
  readonly onChoose: (change: number | undefined) => void;
  readonly onView: (view: View) => void;
  readonly onKeyDown: (event: KeyboardEvent) => void;
}

/** A shorter drag is a click. */
const LEAST_DRAG_PIXELS = 8;

export const SYNC_ARROWS = { 'sync-from': '↑', 'sync-to': '↓' } as const;

/** The lanes. They are a single Tab stop, and a drag across them zooms in. */
export function Plot({ lanes, scale, chosen, plotRef, onChoose, onView, onKeyDown }: Props): JSX.Element {
  const [drag, setDrag] = useState<{ readonly from: number; readonly to: number }>();
  const pixelOf = ({ clientX, currentTarget }: { clientX: number; currentTarget: Element }): number =>
    clientX - currentTarget.getBoundingClientRect().left;
  const zoomTo = (from: number, to: number, room = 1): void =>
    onView(scale.around((from + to) / 2, Math.abs(to - from) * room));
  const stretch = (from: number, to: number): { left: string; width: string } => ({
    left: px(Math.min(from, to)),
    width: px(Math.abs(to - from)),
  });

  const draw = ([mark, ...others]: [Mark, ...Mark[]]): JSX.Element => {
    const style = { left: px(scale.pixelOf(mark.at)) };
    const last = others.at(-1);
    if (last) {
      const label = `${others.length + 1} changes or syncs: zoom in`;
      return (
        <button
          key={mark.at}
          class="mark several"
          style={style}
          tabIndex={-1}
          title={label}
          aria-label={label}
          onClick={() => zoomTo(mark.at, last.at, 1.5)}
        >
          ×{others.length + 1}
        </button>
      );
    }
    if ('sync' in mark) {
      const { kind } = mark.sync;
      const label = `${kind} at ${formatTime(mark.time)}`;
      return (
        <i key={mark.at} class={`sync ${kind}`} style={style} role="img" aria-label={label} title={label}>
          {SYNC_ARROWS[kind]}
        </i>
      );
    }
    const { number, action, source } = mark.change;
    const label = `Change ${number}: ${action}`;
    return (
      <button
        key={mark.at}
        class={`mark ${source}`}
        style={style}
        title={`${label} at ${formatTime(mark.time)}`}
        aria-label={label}
        aria-pressed={mark === chosen}
        tabIndex={-1}
        onClick={() => onChoose(mark === chosen ? undefined : number)}
      >
        {number > 999 ? `…${String(number).slice(-2)}` : number}
      </button>
    );
  };

  return (
    <div class="timeline">
      <div>
        {lanes.map(({ name }) => (
          <p key={name} class="lane-name clipped" title={name}>
            {name}
          </p>
        ))}
      </div>
      <div
        ref={plotRef}
        class="plot"
        role="group"
        aria-label="Changes; the arrow keys go through them"
        tabIndex={0}
        onKeyDown={onKeyDown}
        onPointerDown={(event) => {
          if (event.target instanceof HTMLButtonElement || event.button !== 0) return;
          event.currentTarget.setPointerCapture(event.pointerId);
          setDrag({ from: pixelOf(event), to: pixelOf(event) });
        }}
        onPointerMove={(event) => drag && setDrag({ ...drag, to: pixelOf(event) })}
        onPointerCancel={() => setDrag(undefined)}
        onPointerUp={(event) => {
          setDrag(undefined);
          if (!drag || Math.abs(pixelOf(event) - drag.from) < LEAST_DRAG_PIXELS) return;
          zoomTo(scale.placeOf(drag.from), scale.placeOf(pixelOf(event)));
        }}
      >
        {scale.ticks().map(({ at, label }) => (
          <span key={at} class="tick" style={{ left: px(scale.pixelOf(at)) }}>
            <time>{label}</time>
          </span>
        ))}
        {lanes.map(({ name, marks, drifts }) => (
          <div key={name} class="lane">
            {drifts
              .filter(({ from, to }) => to > scale.start && from < scale.end)
              .map(({ kind, from, to }) => (
                <span
                  key={`${kind} ${from}`}
                  class={`drift ${kind} ${STATES[kind].tone} ${to === Infinity ? 'lasting' : ''}`}
                  title={STATES[kind].words}
                  style={stretch(
                    scale.pixelOf(Math.max(from, scale.start)),
                    scale.pixelOf(Math.min(to, scale.end)),
                  )}
                />
              ))}
            {scale.groups(marks, chosen).map(draw)}
          </div>
        ))}
        {drag && <span class="selection" style={stretch(drag.from, drag.to)} />}
      </div>
    </div>
  );
}
