const DATE_AND_TIME = /^(\d{4}-\d\d-\d\dT\d\d:\d\d)(:\d\d(?:\.\d*[1-9])?)\.?0*(Z|[+-]\d\d:\d\d)$/;

/** The same instant in UTC. A text that names no real time, such as 30 February, is given back as it is. */
export function inUtc(text: string): string {
  // The seconds stay out of the arithmetic, which knows neither leap seconds nor long fractions.
  const [, minute, seconds, zone] = DATE_AND_TIME.exec(text) ?? [];
  const [local, utc] = [new Date(`${minute}Z`), new Date(`${minute}${zone}`)];
  if (Number.isNaN(utc.getTime()) || !local.toISOString().startsWith(minute ?? '')) return text;
  return `${utc.toISOString().replace(/:00\.000Z$/, '')}${seconds}Z`;
}
