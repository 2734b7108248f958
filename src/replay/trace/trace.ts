import { formatLocation, UserError, type Warn } from '../../common/errors.js';
import { filesAt } from '../../common/folders.js';
import { count, listing, unknownName } from '../../common/wording.js';
import { type Message, messagesOf } from './messages.js';
import { readRecords, type TraceFile, type TraceFormat } from './records.js';
import { type Session, sessionsOf } from './sessions.js';

export interface Trace {
  readonly path: string;
  readonly format: TraceFormat;
  /** Those that have a request, in the order in which they began. */
  readonly sessions: readonly Session[];
}

export interface TraceOptions {
  /** Which device to take, if the trace is of several. */
  readonly device?: string | undefined;
  /** Accept a trace that is cut short. */
  readonly partial?: boolean | undefined;
}

/** Reads a trace file, or a folder of them. Throws a `UserError` if it is of another kind or is damaged. */
export function readTrace(path: string, { device, partial = false }: TraceOptions, warn: Warn): Trace {
  const files = ofOneDevice(readFiles(path, warn), device, path);
  const [first] = files;
  if (first && files.length > 1 && files.some(({ format }) => format !== 'vts-sim')) {
    const names = listing(files.map(({ file }) => file));
    throw new UserError(`holds several traces of one device; give one of ${names}`, { file: path });
  }
  const sessions = files
    .flatMap((file) => sessionsOf(file, wholeMessages(file, partial, warn), warn))
    .filter(({ exchanges }) => exchanges.length > 0);
  if (!first || sessions.length === 0) throw new UserError('holds no request to replay', { file: path });
  for (const { file, format, records } of files) {
    if (format !== 'vts-sim' || records.some(({ kind }) => kind === 'closed')) continue;
    warn(`${file}: the session has no end: it is still open, or the trace is cut short`);
  }
  for (const { pending } of sessions) {
    const unanswered = pending.filter(({ operation }) => operation?.name !== 'close-session');
    if (!unanswered[0]) continue;
    warn(
      `${formatLocation(unanswered[0].location)}: no reply to ${count(unanswered.length, 'request')} from here on: the session ended abruptly, or the trace is cut short`,
    );
  }
  return { path, format: first.format, sessions };
}

/** NSO's log folder also has traces of other kinds, which are skipped if the folder has one that fits. */
function readFiles(path: string, warn: Warn): TraceFile[] {
  const all = filesAt(path, /\.trace$/i, '.trace');
  const fitting = all.filter(
    (file) => !/(?:^|[\\/])(?:ned-[^\\/]*(?<!-session-\d+)|netconf)\.trace$/.test(file),
  );
  return (fitting.length > 0 ? fitting : all).map((file) => readRecords(file, warn));
}

function ofOneDevice(files: readonly TraceFile[], wanted: string | undefined, path: string): TraceFile[] {
  const names = [...new Set(files.flatMap(({ records }) => records.flatMap(({ device }) => device ?? [])))];
  if (wanted === undefined && names.length > 1) {
    throw new UserError(`is of several devices; choose one with --device: ${listing(names)}`, { file: path });
  }
  if (wanted !== undefined && names.length > 0 && !names.includes(wanted)) {
    throw new UserError(unknownName('device', wanted, names), { file: path });
  }
  const chosen = wanted ?? names[0];
  return files
    .map((file) => ({ ...file, records: file.records.filter(({ device = chosen }) => device === chosen) }))
    .filter(({ records }) => records.length > 0);
}

/** A message that breaks off is a cut if the file ends with it, and otherwise the abrupt end of a session. */
function wholeMessages(trace: TraceFile, partial: boolean, warn: Warn): Message[] {
  const messages = messagesOf(trace, warn);
  const last = trace.records.at(-1);
  const lastStart = messages.reduce((line, { record }) => Math.max(line, record.line), 0);
  for (const { record } of messages.filter(({ isWhole }) => !isWhole)) {
    const isCut = record.line === lastStart && last?.kind !== 'closed';
    const cut = 'the trace is cut short inside this message';
    if (isCut && !partial) throw new UserError(`${cut}; --partial takes what comes before it`, record);
    warn(`${formatLocation(record)}: ${isCut ? cut : 'this message breaks off'}, so it is left out`);
  }
  return messages.filter(({ isWhole }) => isWhole);
}
