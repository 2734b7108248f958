const PIECE_LENGTH = 65_536;

/** What `JSON.stringify` makes of plain data, in pieces that are each quick to make. */
export function* jsonText(value: unknown, indent = '', margin = indent && '\n'): Generator<string> {
  if (isShort(value)) yield JSON.stringify(value ?? null);
  else if (typeof value === 'string') yield* longString(value);
  else {
    const isArray = Array.isArray(value);
    const [open, close] = isArray ? (['[', ']'] as const) : (['{', '}'] as const);
    const inner = margin + indent;
    let separator: string = open;
    for (const [name, member] of isArray ? value.entries() : Object.entries(value as object)) {
      if (member === undefined && !isArray) continue;
      const start = separator + inner + (isArray ? '' : `${JSON.stringify(name)}:${indent && ' '}`);
      separator = ',';
      if (isShort(member)) yield start + JSON.stringify(member ?? null);
      else {
        yield start;
        yield* jsonText(member, indent, inner);
      }
    }
    yield (separator === open ? open : margin) + close;
  }
}

function isShort(value: unknown): boolean {
  return typeof value === 'string'
    ? value.length <= PIECE_LENGTH
    : typeof value !== 'object' || value === null;
}

/** A surrogate pair that is cut in two is written as two escapes, which mean the same. */
function* longString(text: string): Generator<string> {
  yield '"';
  for (let at = 0; at < text.length; at += PIECE_LENGTH) {
    yield JSON.stringify(text.slice(at, at + PIECE_LENGTH)).slice(1, -1);
  }
  yield '"';
}
