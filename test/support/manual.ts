// Reads the examples of the manual, and runs its transcripts.
import { readFileSync } from 'node:fs';
import { projectPath } from './files.js';
import { COMMAND, run } from './lab.js';

export const page = (name) => readFileSync(projectPath(`docs/${name}.md`), 'utf8');

export const sectionOf = (text, heading) =>
  text.split(/^## /m).find((part) => part.startsWith(`${heading}\n`));

export const blocksOf = (text, language) =>
  [...text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(([, block]) => block);

/** The files that the text tells its reader to save, by name. */
export const filesOf = (text) =>
  Object.fromEntries(
    [...text.matchAll(/ as\s`([\w.-]+)`:\n\n```\w+\n(.*?)^```/gms)].map(([, name, content]) => [
      name,
      content,
    ]),
  );

/** The text without what differs from run to run. */
export const masked = (text) =>
  text
    .replace(/\d{4}-\d{6}-\d{6}/g, 'ID')
    .replace(/\d{4}-\d\d-\d\dT\S+Z/g, 'TIME')
    .replace(/[\da-f]{8}-[\da-f-]{27}/g, 'UUID')
    .replace(/port \d{4,5}/g, 'PORT')
    .replace(/ +$/gm, '')
    .trimEnd();

const quoted = (word) => `'${word.replaceAll("'", `'\\''`)}'`;

/** The progress lines and warnings that the manual leaves out. */
const NOT_SHOWN = /^vts-sim: (\d+ of \d+ |warning: trusting |warning: each drill resets ).*\n/gm;
/** A transcript of `--manual` ends at its first prompt, which nobody answers here. */
const AFTER_PROMPT = /^ {2}ERROR the input has ended.*/ms;

/** Types the commands of the text's `console` blocks into one shell, and compares what they print. */
export async function checkTranscript(t, text, { cwd, env }) {
  const transcript = blocksOf(text, 'console').join('');
  const script = [
    `npx() { [ "$1" = vts-sim ] && shift && ${[process.execPath, ...COMMAND].map(quoted).join(' ')} "$@"; }`,
    // Echoing a command must keep the status of the one before, for `echo $?`.
    'prompt() { status=$?; printf "%s\\n" "$1"; return $status; }',
    ...transcript.match(/^\$ .*/gm).flatMap((line) => [`prompt ${quoted(line)}`, line.slice(2)]),
  ];
  const { stdout, stderr } = await run('sh', ['-c', script.join('\n')], { cwd, env });
  t.deepEqual(
    [masked(stdout.replace(AFTER_PROMPT, '')), stderr.replace(NOT_SHOWN, '')],
    [masked(transcript), ''],
  );
}
