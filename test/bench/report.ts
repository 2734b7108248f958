import { median } from '../support/statistics.js';

export interface Target {
  what: string;
  value: number;
  unit: string;
  atLeast?: number;
  atMost?: number;
  /** Absent where there is no target, or the figure could not be taken. */
  met?: boolean;
}

export interface Report {
  title: string;
  /** The figures of each column, by the names in `LABELS`. */
  figures: Record<string, Record<string, number>>;
  targets: Target[];
  skipped?: string;
}

const LABELS = {
  bulkCommitMs: 'bulk commit, ms',
  oneLeafCommitMs: 'one-leaf commit, ms',
  readOneMs: 'read one, ms',
  readAllMs: 'read all, ms',
  eventMs: 'injected event, ms',
  restWriteMs: 'REST write, ms',
  peakMb: 'peak memory, MB',
  emptyRestartMs: 'restart before the entries, ms',
  restartMs: 'restart, ms',
  idleWaitMs: 'longest wait when idle, ms',
  commitWaitMs: 'longest wait in the commit, ms',
  readWaitMs: 'longest wait in the read, ms',
  readyMs: 'ready, ms',
  readyMb: 'peak memory when ready, MB',
  syncMs: 'all synced at once, ms',
  cpuMs: 'CPU time, ms',
  onboardMs: 'onboard, ms',
  onboardCpuMs: '  CPU time of both sides, ms',
  syncFromMs: 'sync-from --all, ms',
  syncFromCpuMs: '  CPU time of both sides, ms',
  committedDevices: 'devices in the commit',
  commitMs: 'commit, ms',
  commitCpuMs: '  CPU time of both sides, ms',
  statusMs: 'status, ms',
  controllerMb: "the stand-in's peak memory, MB",
};

export function target(what, value, unit, { atLeast, atMost }: Partial<Target> = {}): Target {
  const hasTarget = (atLeast ?? atMost) !== undefined && !Number.isNaN(value);
  const met = hasTarget ? value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity) : undefined;
  return { what, value, unit, atLeast, atMost, met };
}

/** The median of each figure and ratio of several runs. A ratio is thus always of two figures from the same run. */
export function medianReport(runs: Report[]): Report {
  const [first] = runs;
  const mapValues = (object, map) => Object.fromEntries(Object.keys(object).map((key) => [key, map(key)]));
  return {
    ...first,
    figures: mapValues(first.figures, (column) =>
      mapValues(first.figures[column], (name) => median(runs.map(({ figures }) => figures[column][name]))),
    ),
    targets: first.targets.map((each, index) =>
      target(each.what, median(runs.map(({ targets }) => targets[index].value)), each.unit, each),
    ),
  };
}

export const formatNumber = (value) =>
  Number.isNaN(value)
    ? 'unknown'
    : value.toLocaleString(
        'en-US',
        value < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 },
      );

/** The first column is set to the left, and the others to the right. */
function table(rows) {
  const width = (column) => Math.max(...rows.map((row) => row[column].length));
  const pad = (cell, column) => (column === 0 ? cell.padEnd(width(0)) : cell.padStart(width(column)));
  return rows.map((row) => `  ${row.map(pad).join('   ')}`.trimEnd()).join('\n');
}

function targetRow({ what, value, unit, atLeast, atMost, met }: Target) {
  const amount = (number) => `${formatNumber(number)} ${unit}`;
  const bound = atLeast ? `at least ${amount(atLeast)}` : atMost ? `at most ${amount(atMost)}` : 'no target';
  return [what, amount(value), bound, met === undefined ? '' : met ? 'met' : 'MISSED'];
}

export function render({ title, figures, targets, skipped }: Report) {
  if (skipped) return `${title}\n  skipped: ${skipped}\n`;
  const columns = Object.values(figures);
  const rows = Object.keys(columns[0] ?? {}).map((name) => [
    LABELS[name],
    ...columns.map((column) => (name in column ? formatNumber(column[name]) : '')),
  ]);
  const tables = [rows.length > 0 ? [['', ...Object.keys(figures)], ...rows] : [], targets.map(targetRow)];
  return `${title}\n${tables
    .filter((each) => each.length > 0)
    .map(table)
    .join('\n\n')}\n`;
}
