// A value is a string: its canonical text, followed by notes in the few cases where that text is not enough.
// A union notes its member type, and an XPath expression the namespaces of its prefixes. Notes are stored with
// the value, and never shown.

/** No YANG value holds this character (RFC 7950 section 9.4). */
const SEPARATOR = '\x1f';
const UNDECIDED = '?';

/** The value as a user sees it. */
export function textOf(value: string): string {
  const end = value.indexOf(SEPARATOR);
  return end < 0 ? value : value.slice(0, end);
}

export function hasNote(value: string): boolean {
  return value.includes(SEPARATOR);
}

export function withNote(value: string, note: string): string {
  return value + SEPARATOR + note;
}

/** Takes off the last note, which is that of the outermost type. */
export function splitNote(value: string): [rest: string, note: string | undefined] {
  const end = value.lastIndexOf(SEPARATOR);
  return end < 0 ? [value, undefined] : [value.slice(0, end), value.slice(end + 1)];
}

/**
 * A union's value whose member type depends on whether a leafref has a target. `readings` are the values that it
 * may become, in the order of the members. It behaves as `provisional` until `resolveUnions` has chosen.
 */
export function undecided(provisional: string, readings: readonly string[]): string {
  return withNote(provisional, UNDECIDED + JSON.stringify(readings));
}

/** The values that an undecided value may become. Any other value has only itself. */
export function readingsOf(value: string): readonly string[] {
  const [, note] = splitNote(value);
  return note?.startsWith(UNDECIDED) ? (JSON.parse(note.slice(UNDECIDED.length)) as string[]) : [value];
}

export function provisionalOf(value: string): string {
  const [rest, note] = splitNote(value);
  return note?.startsWith(UNDECIDED) ? rest : value;
}
