const DATE_AND_TIME = /^(\d{4}-\d\d-\d\dT\d\d:\d\d):([0-5]\d|60)(?:\.\d+)?(Z|[+-]\d\d:\d\d)$/;

/** NaN unless the text is a time that exists (RFC 3339 section 5.7). */
export function parseTime(text: string): number {
  const [, minute, second, offset = ''] = DATE_AND_TIME.exec(text) ?? [];
  if (minute === undefined) return NaN;
  // `Date` takes 30 February and 24:00, and moves them on to the next month or day.
  const local = new Date(`${minute}Z`);
  if (Number.isNaN(local.getTime()) || !local.toISOString().startsWith(minute)) return NaN;
  if (second !== '60') return Date.parse(text);
  // A leap second ends June or December in UTC. The clock has none, so it counts as the moment before the next.
  const next = Date.parse(minute + offset) + 60_000;
  return !Number.isNaN(next) && /-0[17]-01T00:00/.test(new Date(next).toISOString()) ? next - 1 : NaN;
}

export function formatTime(time: number | undefined): string | undefined {
  return time === undefined ? undefined : new Date(time).toISOString();
}
