// A program written against a release keeps working in every later one.
import { readFileSync } from 'node:fs';
import test from 'ava';
import { breaches } from './support/breaches.js';
import { replay } from './support/transcript.js';
import { releasedJson, Workplace } from './support/workplace.js';

const place = new Workplace();
test.after.always(() => place.close());

replay(test, place, 'programs.json', {
  // The release counted a compare-config as a sync.
  'GET /control/v1/timeline?device=shelf': ['.body.syncs had 3 items, and has 2'],
  // The release passed a NED with anydata, which NSO's compiler refuses.
  'ned check shelf-ned --write --port PORT(trial) --json': [
    '.status was 0, and is 1',
    '.output.ok was true, and is false',
    '.output.findings had 0 items, and has 1',
  ],
  'ned check shelf-ned --port PORT(spare-1) --json': [
    '.status was 0, and is 1',
    '.output.ok was true, and is false',
    '.output.findings had 1 items, and has 2',
  ],
});

const { commands, types } = releasedJson('names.json');

test.serial('each released flag is still accepted', async (t) => {
  for (const { command, flags } of commands) {
    const mandatory = flags.filter((flag) => flag.startsWith('--out '));
    for (const flag of flags) {
      // The first unknown flag is named, and nothing runs. The second is for a switch that now takes a value.
      const line = [command, ...mandatory, flag, '--unknown-1 --unknown-2'].join(' ');
      t.regex((await place.command(line.split(' '))).stderr, /unknown option '--unknown-1'/, line);
    }
  }
});

test.serial('each command still has its released environment variables', async (t) => {
  for (const { command, variables } of commands) {
    const { stdout } = await place.command([...command.split(' '), '--help']);
    const offered = stdout.match(/VTS_SIM_\w+/g) ?? [];
    t.deepEqual(breaches(variables, offered, { grows: true }), [], command);
  }
});

test('the library still declares its released types', (t) => {
  const declarations = readFileSync('src/index.ts', 'utf8');
  for (const name of types) {
    t.regex(declarations, new RegExp(`export (interface |type |.*\\{[^}]*)\\b${name}\\b`));
  }
});

test('a lost, retyped or changed member is a breach, and a new or reworded one is not', (t) => {
  const released = { door: 'gui', port: 1, summary: 'old', changes: [{ number: 1 }] };
  const judge = (change, rules = {}) => breaches(released, { ...released, ...change }, rules);
  t.deepEqual(judge({ source: 'gui', summary: 'new', port: 2 }, { varies: ['port'] }), []);
  t.deepEqual(judge({ changes: [{ number: 2 }, { number: 1 }] }, { grows: true }), []);
  t.deepEqual(judge({ door: undefined }), ['.door was of type string, and is undefined']);
  t.deepEqual(judge({ door: 'web' }), ['.door was "gui", and is "web"']);
  t.deepEqual(judge({ port: '1' }, { varies: ['port'] }), ['.port was of type number, and is string']);
  t.deepEqual(judge({ changes: [] }), ['.changes had 1 items, and has 0']);
  t.deepEqual(judge({ changes: [{}] }, { grows: true }), ['.changes has nothing like {"number":1}']);
});
