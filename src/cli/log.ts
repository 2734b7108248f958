import { pino } from 'pino';
import type { Log } from '../common/log.js';
import { printable } from '../common/wording.js';

interface Entry {
  readonly time: string;
  readonly level: string;
  readonly msg: string;
  readonly [field: string]: unknown;
}

/** Logs to standard error, as JSON lines or as readable text. */
export function createLog(level: string, asJson: boolean): Log {
  const write = (line: string): void =>
    void process.stderr.write(asJson ? line : readable(JSON.parse(line) as Entry));
  const formatters = { level: (label: string): object => ({ level: label }) };
  return pino({ level, base: null, timestamp: pino.stdTimeFunctions.isoTime, formatters }, { write });
}

function readable({ time, level, msg, ...fields }: Entry): string {
  const word = (value: unknown): string =>
    typeof value === 'string' && /^[\w.:/@-]+$/.test(value) ? value : JSON.stringify(value);
  const words = Object.entries(fields).map(([name, value]) => `${name}=${word(value)}`);
  return `${printable([time, level.padEnd(5), msg, ...words].join(' '))}\n`;
}
