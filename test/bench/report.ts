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
};

export function target(what, value, unit, { atLeast, atMost }: Partial<Target> = {}): Target {
  const hasTarget = (atLeast ?? atMost) !== undefined && !Number.isNaN(value);
  const met = hasTarget ? value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity) : undefined;
  return { what, value, unit, atLeast, atMost, met };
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
  const rows = Object.keys(columns[0]).map((name) => [
    LABELS[name],
    ...columns.map((column) => formatNumber(column[name])),
  ]);
  const tables = [[['', ...Object.keys(figures)], ...rows], targets.map(targetRow)];
  return `${title}\n${tables
    .filter((each) => each.length > 0)
    .map(table)
    .join('\n\n')}\n`;
}
