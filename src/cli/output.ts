import { printable } from '../common/wording.js';

/** The exit statuses besides 0. */
export const ANSWER_IS_NO = 1;
export const COULD_NOT_RUN = 2;

export function print(lines: readonly string[]): void {
  process.stdout.write(lines.map((line) => `${printable(line)}\n`).join(''));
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
