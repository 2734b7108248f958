import { printable } from '../common/wording.js';

export function print(lines: readonly string[]): void {
  process.stdout.write(lines.map((line) => `${coloured(printable(line))}\n`).join(''));
}

const COLOURS: readonly (readonly [pattern: RegExp, code: number])[] = [
  [/^\+.*|(?<=^ {2}\S+ is )in sync$/, 32],
  [/^-.*|(?<=^ {2}\S+ is )OUT OF SYNC/, 31],
  [/^>.*/, 33],
];

/** Colours diffs and sync states, if the output is a terminal that supports colour. */
function coloured(line: string): string {
  if (!process.stdout.isTTY || !process.stdout.hasColors()) return line;
  return COLOURS.reduce((text, [pattern, code]) => text.replace(pattern, `\x1b[${code}m$&\x1b[0m`), line);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value)}\n`);
}

export function complain(message: string): void {
  process.stderr.write(`vts-sim: ${printable(message.replace(/\s*\n\s*/g, ' '))}\n`);
}

export function warn(message: string): void {
  complain(`warning: ${message}`);
}

/** Pads the columns so that they line up. */
export function table(rows: readonly (readonly string[])[], indent = '  '): string[] {
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  return rows.map((row) =>
    (indent + row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  ')).trimEnd(),
  );
}

export function examples(...lines: string[]): string {
  return `\n${lines.length > 1 ? 'Examples' : 'Example'}:\n${lines.map((line) => `  ${line}`).join('\n')}`;
}

export function shellWord(text: string): string {
  return /^[\w.:/@-]+$/.test(text) ? text : `'${text.replaceAll("'", String.raw`'\''`)}'`;
}
