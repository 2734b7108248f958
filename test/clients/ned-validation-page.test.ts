import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { folderWith, projectPath } from '../support/files.js';
import { cli, connect, lab } from '../support/lab.js';

test('the page on validating a NED prints what it says, and the device is left as it was', async (t) => {
  const { port } = await lab(t);
  const client = await connect(t, port);
  const before = await client.config();
  const cwd = folderWith();
  const [, transcript] = /```console\n(.*?)```/s.exec(
    readFileSync(projectPath('docs/ned-validation.md'), 'utf8'),
  );
  for (const step of transcript.split('$ npx vts-sim ').slice(1)) {
    const [, command, isQuiet, expected] = /^(.*?)( > \/dev\/null)?\n([^]*)/.exec(step);
    const { status, stdout } = await cli(command.split(' '), { env: { VTS_SIM_PORT: `${port}` }, cwd });
    t.deepEqual([status, isQuiet ? '' : stdout], [0, expected], command);
  }
  t.is(await client.config(), before);
  t.regex(
    readFileSync(join(cwd, 'ned.xml'), 'utf8'),
    /<testsuites tests="14" failures="0" errors="0" skipped="0"/,
  );
});
