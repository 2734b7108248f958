import { readFileSync } from 'node:fs';
import test from 'ava';
import { formatLimit, LIMIT_NAMES, LIMITS, limits, setLimit } from '../../src/common/limits.js';
import { startDevice } from '../support/device.js';
import { fileWith, projectPath } from '../support/files.js';
import { cli } from '../support/lab.js';
import { withLimits } from '../support/limits.js';
import { moduleText } from '../support/schemas.js';

test('the table in the docs is that of the code', (t) => {
  const rows = readFileSync(projectPath('docs/limits.md'), 'utf8').match(/^\| `.*/gm);
  t.deepEqual(
    rows.map((row) => row.split(/ *\| */).slice(1, 4)),
    LIMIT_NAMES.map((name) => [`\`${name}\``, formatLimit(name, LIMITS[name].default), LIMITS[name].meaning]),
  );
});

test.serial('a value is read with its unit, and as it is printed', (t) => {
  withLimits(t, { 'message-size': '64MiB', 'body-size': '2048', 'login-time': '3min', history: '1,500' });
  t.like(limits, { 'message-size': 2 ** 26, 'body-size': 2048, 'login-time': 180, history: 1500 });
  for (const name of LIMIT_NAMES) {
    setLimit(name, formatLimit(name, LIMITS[name].default));
    t.is(limits[name], LIMITS[name].default);
  }
});

test('a wrong name, unit or value is refused with what would be right', (t) => {
  t.throws(() => setLimit('session', '1'), { message: /did you mean "sessions"/ });
  for (const value of ['', '64MB', '1GiB', '1.5MiB', '-1', '3s', '1constructor']) {
    t.throws(() => setLimit('body-size', value), { message: /must be from 1KiB to 511MiB/ }, value);
  }
});

test('the flag and the variable set a limit, and a refusal names it', async (t) => {
  const deep = fileWith('m.yang', moduleText(`${'container c {'.repeat(40)}${'}'.repeat(40)}`));
  const validate = (words, env?) => cli(['validate', '--yang', deep, ...words], { env });
  const [usual, flag, variable, wrong, help] = await Promise.all([
    validate([]),
    validate(['--limit', 'history=5', '--limit', 'nesting=32']),
    validate([], { VTS_SIM_LIMIT: 'history=1,000,nesting=32' }),
    validate(['--limit', 'nesting=1']),
    cli(['serve', '--help']),
  ]);
  t.is(usual.status, 0);
  for (const { stdout, stderr } of [flag, variable]) {
    t.regex(stdout + stderr, /than 32 deep \(--limit nesting\)/);
  }
  t.like(wrong, { status: 2, stderr: 'vts-sim: the limit nesting must be from 32 to 500, not "1"\n' });
  for (const name of LIMIT_NAMES) t.regex(help.stdout, new RegExp(`^  ${name} `, 'm'));
});

test.serial('a message that is too big in its first piece is refused by its message-id', async (t) => {
  withLimits(t, { 'message-size': '1KiB' });
  const client = await startDevice(t).connect();
  const reply = await client.rpc(`<get>${' '.repeat(2000)}</get>`);
  t.deepEqual([reply.value('error-tag'), reply.attributes['message-id']], ['too-big', '1']);
});
