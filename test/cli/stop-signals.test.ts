import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { eventually } from '../support/client.js';
import { fileWith, folderWith, model } from '../support/files.js';
import { newState, serve } from '../support/lab.js';

const args = ['--json', '--yang', model('wire-cases')];

/**
 * Makes `serve` block in the `fs` function `name` when it reaches the file `file`, as a long start or stop would.
 * With `asProcess1` it also believes that it is process 1. `blocked` gives the pid to signal, once it blocks.
 */
function blocking(name, file, asProcess1 = false) {
  const marker = join(folderWith(), 'pid');
  const script = `const fs = require('fs'), real = fs.${name};
    const first = (process.env.FIRST_PID ??= String(process.pid));
    if (${asProcess1} && first === String(process.pid)) Object.defineProperty(process, 'pid', { value: 1 });
    fs.${name} = (path, ...rest) => {
      if (!String(path).endsWith('${file}')) return real(path, ...rest);
      fs.writeFileSync('${marker}.new', first);
      fs.renameSync('${marker}.new', '${marker}');
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60_000);
      console.error('the signal did not end it');
      process.exit(9);
    };
    require('module').syncBuiltinESMExports();`;
  const blocked = async () => {
    await eventually(() => existsSync(marker));
    return Number(readFileSync(marker, 'utf8'));
  };
  return { env: { NODE_OPTIONS: `--require ${fileWith('block.cjs', script)}` }, blocked };
}

for (const [signal, asProcess1] of [
  ['SIGINT', false],
  ['SIGTERM', true],
]) {
  test(`${signal} ends a start that blocks${asProcess1 ? ' in process 1' : ''}, and the next one works`, async (t) => {
    const { env, blocked } = blocking('readFileSync', 'ssh_host_rsa_key', asProcess1);
    const state = newState();
    const starting = t.throwsAsync(serve(t, { args, env, state }), { message: 'serve ended: ' });
    process.kill(await blocked(), signal);
    await starting;
    t.is((await serve(t, { args, state })).ready.event, 'ready');
  });
}

test('a second signal ends a stop that blocks', async (t) => {
  const { env, blocked } = blocking('rmSync', 'control.json');
  const served = await serve(t, { args, env });
  process.kill(served.pid, 'SIGTERM');
  await blocked();
  t.is(await served.kill('SIGINT'), null);
  t.is((await serve(t, { args, state: served.state })).ready.event, 'ready');
});

test('as process 1 it stops cleanly', async (t) => {
  const served = await serve(t, { args, env: blocking('rmSync', 'no such file', true).env });
  t.is(await served.kill('SIGTERM'), 0);
  t.false(existsSync(join(served.state, 'control.json')));
});
