import { stripVTControlCharacters } from 'node:util';
import { RpcError } from '../rpc-error.js';

/** Such as `admin@ncs#`, `admin@ncs%`, `ncs(config)#` and a shell's `me@host:~$`, with the command after it. */
const PROMPT = /^(?:[\w.-]+@[\w.:~/-]+(?:\([^()\n]*\))?[#>%$]|[\w.-]+(?:\([^()\n]*\))?#|[$%])(?:\s|$)/;
/** What `ncs_cli` prints around the output of a command. */
const CHATTER =
  /^(?:\[ok\]\[[^\]]*\]$|\[edit\b[^\]]*\]$|Entering configuration mode|User \S+ last logged in|\S+ connected from \S+ using )/;
const FENCE = /^(?:```|~~~)[\w-]*$/;

/** Whether a line comes from the terminal or the page that data was copied from, and is no part of the data. */
export function isAroundData(line: string): boolean {
  const text = line.trim();
  return PROMPT.test(text) || CHATTER.test(text) || FENCE.test(text);
}

/** Drops such lines before and after the data, and a terminal's colour codes. The data keeps its line numbers. */
export function withoutPrompts(given: string): string {
  const text = given.includes('\x1b') ? stripVTControlCharacters(given) : given;
  let start = 0;
  let skipped = 0;
  for (let isContinued = false; start < text.length; skipped++) {
    const next = text.indexOf('\n', start) + 1 || text.length;
    const line = text.slice(start, next).trim();
    const isRestOfCommand = isContinued || (skipped > 0 && line.startsWith('|'));
    if (line !== '' && !isRestOfCommand && !isAroundData(line)) break;
    isContinued = /[\\|]$/.test(line);
    start = next;
  }
  let end = text.length;
  while (end > start) {
    const previous = text.lastIndexOf('\n', end - 1);
    const line = text.slice(previous + 1, end);
    if (line.trim() !== '' && !isAroundData(line)) break;
    end = previous;
  }
  return '\n'.repeat(skipped) + text.slice(start, end);
}

export const NO_BREAK_SPACE =
  'this line has a no-break space (U+00A0), as text copied from a web page or a document often does; use plain spaces';

/** The error for the first line that is indented with a no-break space, if there is one. */
export function noBreakSpaceIn(text: string): RpcError | undefined {
  const at = text.search(/^[ \t]*\u00a0/m);
  if (at < 0) return undefined;
  return new RpcError('malformed-message', NO_BREAK_SPACE, { line: text.slice(0, at).split('\n').length });
}
