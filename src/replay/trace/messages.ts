import { isUtf8 } from 'node:buffer';
import { required, type Warn } from '../../common/errors.js';
import { readTextFile } from '../../common/text-file.js';
import type { TraceFile, TraceRecord } from './records.js';

/** A NETCONF message without its framing, and the record in which it begins. */
export interface Message {
  readonly record: TraceRecord;
  readonly text: string;
  readonly isWhole: boolean;
}

const MESSAGE_START = /<\?xml\s|<(?:[\w.-]+:)?(?:hello|rpc|rpc-reply|notification)(?![\w.-])/;
const PRETTY_START = /^[ \t]*<((?:[\w.-]+:)?(?:hello|rpc|rpc-reply|notification))(?![\w.-])[^>]*(>?)/m;
const NEW_DOCUMENT = /^(?:\n#\d+\n)?<(?:\?xml\s|hello\s)/;

/** The messages of a file, in order within each session and direction. */
export function messagesOf({ file, format, records }: TraceFile, warn: Warn): Message[] {
  const decode = (bytes: string): string => {
    const buffer = Buffer.from(bytes, 'latin1');
    return isUtf8(buffer) ? buffer.toString() : readTextFile(file, warn, buffer);
  };
  if (format === 'pretty') return records.flatMap((record) => prettyMessage(record, decode(record.bytes)));
  return streamsOf(records, format === 'raw').flatMap((stream) => {
    let index = 0;
    let offset = 0;
    const sizeOf = (record: number): number => stream[record]?.bytes.length ?? Infinity;
    return [...unframe(stream.map(({ bytes }) => bytes).join(''))].flatMap(({ at, bytes, isWhole }) => {
      // NSO also writes notes about SSH into its trace. In our own, even text that is not XML was sent.
      const start = bytes.search(format === 'raw' ? MESSAGE_START : /\S/);
      if (start < 0) return [];
      while (at + start >= offset + sizeOf(index)) offset += sizeOf(index++);
      const record = required(stream[index], 'the record of a message');
      return [{ record, text: isWhole ? decode(bytes.slice(start)) : '', isWhole }];
    });
  });
}

function prettyMessage(record: TraceRecord, text: string): Message[] {
  const start = PRETTY_START.exec(text);
  if (!start) return /^\s*<[\w:-]*\s*$/.test(text) ? [{ record, text: '', isWhole: false }] : [];
  const [tag, name = ''] = start;
  const rest = text.slice(start.index);
  const endTag = tag.endsWith('/>')
    ? /\/>/
    : new RegExp(`</${name.replaceAll('.', '\\.')}\\s*>(?=[ \\t]*$)`, 'm');
  const end = endTag.exec(rest);
  return [
    { record, text: end ? rest.slice(0, end.index + end[0].length).trim() : '', isWhole: end !== null },
  ];
}

/** Groups the records by session and direction. A message may span several records of one group. */
function streamsOf(records: readonly TraceRecord[], isRaw: boolean): TraceRecord[][] {
  const streams: TraceRecord[][] = [];
  const latest = new Map<string, TraceRecord[]>();
  for (const record of records) {
    if (record.kind === 'opened') latest.clear();
    const key = `${record.kind} ${record.device} ${record.sessionId}`;
    const stream = latest.get(key);
    // A session may break off inside a message, and the next one may have the same id.
    const isNew = isRaw && NEW_DOCUMENT.test(record.bytes) && !/#\d+\n$/.test(stream?.at(-1)?.bytes ?? '');
    if (stream && !isNew) stream.push(record);
    else {
      const started = [record];
      streams.push(started);
      latest.set(key, started);
    }
  }
  return streams;
}

interface Unframed {
  /** Where the content begins in the stream. */
  readonly at: number;
  readonly bytes: string;
  readonly isWhole: boolean;
}

/**
 * Splits a stream at `]]>]]>`, at NSO's `EOM`, or by chunks. Unlike the server's `Deframer` it forgives a wrong
 * chunk size, since a trace's line ends may have been changed.
 */
function* unframe(stream: string): Generator<Unframed> {
  const boundary = /\]\]>\]\]>|\nEOM(?=\n|$)|\n#\d+\n/g;
  const chunkMark = /\n#(?:(\d+)\n|#(?=\n|$))/g;
  for (let at = 0; at < stream.length;) {
    let mark = search(boundary, stream, at);
    // A chunk header counts only ahead of a message. Inside one it is part of a value.
    while (mark?.[0].startsWith('\n#') && MESSAGE_START.test(stream.slice(at, mark.index))) {
      mark = search(boundary, stream, boundary.lastIndex - 1);
    }
    if (!mark?.[0].startsWith('\n#')) {
      yield { at, bytes: stream.slice(at, mark?.index), isWhole: mark !== null };
      at = mark ? boundary.lastIndex : stream.length;
      continue;
    }
    const start = boundary.lastIndex;
    let bytes = '';
    for (mark = search(chunkMark, stream, mark.index); mark?.[1] !== undefined;) {
      const from = chunkMark.lastIndex;
      const end = from + Number(mark[1]);
      mark = search(chunkMark, stream, end);
      if (mark?.index !== end) mark = search(chunkMark, stream, from);
      bytes += stream.slice(from, mark?.index);
    }
    at = mark ? chunkMark.lastIndex : stream.length;
    yield { at: start, bytes, isWhole: mark !== null };
  }
}

function search(pattern: RegExp, text: string, from: number): RegExpExecArray | null {
  pattern.lastIndex = from;
  return pattern.exec(text);
}
