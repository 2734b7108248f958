import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import test from 'ava';
import { parse } from 'yaml';
import { STEP_SHAPES } from '../../src/drill/shape.js';
import { drillOf, ending, play } from '../support/drills.js';
import { folderWith, projectPath } from '../support/files.js';
import { connect, lab, serve } from '../support/lab.js';
import { blocksOf, checkTranscript, filesOf, page, sectionOf } from '../support/manual.js';

/** Saves the files of a walk-through, and starts its lab on free ports. */
async function prepare(t, heading) {
  const text = sectionOf(page('walkthroughs'), heading);
  const cwd = folderWith(filesOf(text));
  const [, options] = /^npx vts-sim serve(.*)\n$/.exec(blocksOf(text, 'sh').join(''));
  const { port, state } = await serve(t, { cwd, args: ['--json', ...options.split(' ').slice(1)] });
  return { text, cwd, port, state };
}

test.serial('the walk-through with two controllers prints what it says', async (t) => {
  const { text, cwd, state } = await prepare(t, 'Two controllers and three VTSs');
  await checkTranscript(t, text, { cwd, env: { VTS_SIM_STATE: state } });
});

test.serial('the walk-through of a NED prints what it says, and leaves the device as it was', async (t) => {
  const { text, cwd, port } = await prepare(t, 'Validating a NED');
  const client = await connect(t, port);
  const before = await client.config();
  await checkTranscript(t, text, { cwd, env: { VTS_SIM_PORT: `${port}` } });
  t.is(await client.config(), before);
  t.regex(
    readFileSync(join(cwd, 'ned.xml'), 'utf8'),
    /<testsuites tests="14" failures="0" errors="0" skipped="0"/,
  );
});

test.serial('the walk-through of drills prints what it says, and has every kind of step', async (t) => {
  const { text, cwd, state } = await prepare(t, 'Running drills for a team');
  // A drill that finds a state in the environment uses that lab, so the state goes where commands look by default.
  symlinkSync(state, join(cwd, '.vts-sim'));
  await checkTranscript(t, text, { cwd });
  const { steps } = parse(filesOf(text)['lunch.yaml']);
  const kinds = Object.keys(STEP_SHAPES);
  const used = steps.map((step) => kinds.find((kind) => kind in step));
  t.deepEqual([...new Set(used)].sort(), kinds.sort());
});

test.serial('the commands of docs/controller.md print what it says', async (t) => {
  const { port, state } = await lab(t);
  const env = { VTS_SIM_PORT: `${port}`, VTS_SIM_STATE: state, VTS_SIM_CDB: folderWith() };
  await checkTranscript(t, page('controller'), { cwd: projectPath('.'), env });
});

test.serial('the drills in docs/drills.md pass', async (t) => {
  const drills = blocksOf(page('drills'), 'yaml');
  t.not(drills.length, 0);
  for (const drill of drills) t.is(ending(await play(t, drillOf(drill))), 'passed');
});

const PAGES = readdirSync(projectPath('docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);
const textOf = (file) => readFileSync(projectPath(file), 'utf8').replace(/^```.*?^```/gms, '');
const linksOf = (file) => [...textOf(file).matchAll(/\]\((?!https?:)([^)]+)\)/g)].map(([, link]) => link);
/** The anchors that GitHub gives to headings. */
const anchorsOf = (file) =>
  [...textOf(file).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test('every link of the manual leads to a file and a heading that exist', (t) => {
  const isBroken = (file, link) => {
    const [path, anchor] = link.split('#');
    const target = path ? join(dirname(file), path) : file;
    return !existsSync(projectPath(target)) || (anchor && !anchorsOf(target).includes(anchor));
  };
  const broken = ['README.md', ...PAGES].flatMap((file) =>
    linksOf(file)
      .filter((link) => isBroken(file, link))
      .map((link) => `${file}: ${link}`),
  );
  t.deepEqual(broken, []);
});

test('the README links to every page', (t) => {
  const links = linksOf('README.md');
  t.deepEqual(
    PAGES.filter((file) => !links.includes(file)),
    [],
  );
});
