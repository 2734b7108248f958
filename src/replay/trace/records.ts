import { constants } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { UserError, type Warn } from '../../common/errors.js';
import { reading } from '../../common/folders.js';
import { readTextFile } from '../../common/text-file.js';

/** NSO's two formats, and that of `serve --trace`. No sample of `raw` is public, so its layout is inferred. */
export type TraceFormat = 'pretty' | 'raw' | 'vts-sim';

/** A header of a trace, and what is under it. */
export interface TraceRecord {
  readonly kind: 'client' | 'server' | 'opened' | 'closed';
  readonly file: string;
  readonly line: number;
  readonly device: string | undefined;
  readonly sessionId: string | undefined;
  /** Orders the records of several files. It is 0 for NSO, which keeps all sessions in order in one file. */
  readonly time: number;
  /** UTF-8 with one character for each byte, since the size of a chunk counts bytes. */
  readonly bytes: string;
}

export interface TraceFile {
  readonly file: string;
  readonly format: TraceFormat;
  readonly records: readonly TraceRecord[];
}

const OWN_HEADER =
  /(?<=^|\n)(>>>> in|<<<< out|---- closed|---- session (\d+) of .*) (\d{4}-\d\d-\d\dT[\d:.]+Z)[ \t]*(?:\n|$)/g;
const OWN_FILE_NAME = /^(.+)-\d{8}T[\d.]+Z-session-\d+\.trace$/;
const NSO_HEADER = /(?<=^|\n)[ \t]*(>>>>out|<<<<in)[ \t]+\S(.*)\n?/g;
const FRAMING = /^(?:EOM|##|#\d+)$|\]\]>\]\]>/m;
const OTHER_KINDS: readonly (readonly [sign: RegExp, kind: string])[] = [
  [/^\s*(?:(?:>>|<<) \d+-\w+-\d+::|\*\*\* (?:output|input) )/m, 'the trace of a CLI or generic NED'],
  [/^\s*(?:\d+-\w+-\d+::\S+ )?\*\*[<>] sess:/m, "a trace of NSO's northbound NETCONF server"],
];

/** Tells the format of a trace file, and splits it at its headers. */
export function readRecords(file: string, warn: Warn): TraceFile {
  const text = withoutPadding(readBytes(file, warn));
  if (/^---- session \d+ of /m.test(text.slice(0, 4096))) {
    return { file, format: 'vts-sim', records: ownRecords(file, text) };
  }
  const records = nsoRecords(file, text);
  if (records.length === 0) throw new UserError(whyNotATrace(file, text), { file });
  // A value in a pretty trace may have a line that looks like framing, but no record ends with one.
  const isRaw = records.some(({ bytes }) => FRAMING.test(bytes.trimEnd().slice(-8).replace(/^.*\n/s, '')));
  return { file, format: isRaw ? 'raw' : 'pretty', records };
}

function readBytes(file: string, warn: Warn): string {
  if (reading(file, () => statSync(file)).size > constants.MAX_STRING_LENGTH) {
    throw new UserError('is larger than 512 MB; split it where a session begins', { file });
  }
  const bytes = reading(file, () => readFileSync(file));
  // A file of ours that no editor has saved holds the exact bytes, in which a header may split a character.
  if (/^---- session [^\r\n]*\n/.test(bytes.toString('latin1', 0, 4096))) return bytes.toString('latin1');
  return Buffer.from(readTextFile(file, warn, bytes)).toString('latin1');
}

/** Text copied from a terminal may have spaces at the end of every line, which would hide the framing. */
function withoutPadding(text: string): string {
  const hasBareLine = /[^ \t\n]\n/.test(text);
  return hasBareLine ? text : text.replace(/(?<![ \t])[ \t]+$/gm, '');
}

function ownRecords(file: string, text: string): TraceRecord[] {
  const device = OWN_FILE_NAME.exec(basename(file))?.[1];
  let sessionId: string | undefined;
  return Array.from(sections(text, OWN_HEADER), ({ header: [, words = '', id, time = ''], line, body }) => {
    sessionId = id ?? sessionId;
    const kinds = { '>>>> in': 'client', '<<<< out': 'server', '---- closed': 'closed' } as const;
    const kind = id === undefined ? kinds[words as keyof typeof kinds] : 'opened';
    return { kind, file, line, device, sessionId, time: Date.parse(time), bytes: body.replace(/\n$/, '') };
  });
}

function nsoRecords(file: string, text: string): TraceRecord[] {
  return Array.from(sections(text, NSO_HEADER), ({ header: [, arrow, fields = ''], line, body }) => ({
    kind: arrow === '>>>>out' ? 'client' : 'server',
    file,
    line,
    device: /\sdevice[= ](\S+)/.exec(fields)?.[1],
    sessionId: /\ssession-id=(\d+)/.exec(fields)?.[1],
    time: 0,
    // The line ends after a record are the trace's own. A framing mark keeps those that belong to it.
    bytes: body
      .replace(/\n\n?$/, '')
      .replace(/^(?=(?:EOM|##|#\d+)(?:\n|$))/, '\n')
      .replace(/\n(?:EOM|##|#\d+)$/, '$&\n'),
  }));
}

interface Section {
  readonly header: RegExpExecArray;
  readonly line: number;
  readonly body: string;
}

function* sections(text: string, pattern: RegExp): Generator<Section> {
  const headers = [...text.matchAll(pattern)];
  let line = 1;
  let lineEnd = text.indexOf('\n');
  for (const [index, header] of headers.entries()) {
    for (; lineEnd >= 0 && lineEnd < header.index; lineEnd = text.indexOf('\n', lineEnd + 1)) line++;
    yield { header, line, body: text.slice(header.index + header[0].length, headers[index + 1]?.index) };
  }
}

function whyNotATrace(file: string, text: string): string {
  if (text.trim() === '') return 'is empty; NSO begins to trace with its next connection to the device';
  const kind = OTHER_KINDS.find(([sign]) => sign.test(text))?.[1];
  const byName = basename(file) === 'netconf.trace' ? OTHER_KINDS[1]?.[1] : undefined;
  const what = kind ?? byName ?? 'not a NETCONF trace: no line begins with ">>>>out" or "<<<<in"';
  return `is ${what}; replay reads NSO's netconf-DEVICE.trace, and the files of serve --trace`;
}
