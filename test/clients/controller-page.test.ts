import { readFileSync } from 'node:fs';
import test from 'ava';
import { folderWith, projectPath } from '../support/files.js';
import { cli, lab } from '../support/lab.js';

test("the controller's page prints what it says", async (t) => {
  const { port, state } = await lab(t);
  const env = { VTS_SIM_PORT: `${port}`, VTS_SIM_STATE: state, VTS_SIM_CDB: folderWith() };
  const [, transcript] = /```console\n(.*?)```/s.exec(
    readFileSync(projectPath('docs/controller.md'), 'utf8'),
  );
  for (const step of transcript.split('$ npx vts-sim ').slice(1)) {
    const [, command, isQuiet, expected] = /^(.*?)( > \/dev\/null)?\n([^]*)/.exec(step);
    const { stdout, stderr } = await cli(command.split(' '), { env, cwd: projectPath('.') });
    t.deepEqual([isQuiet ? '' : stdout, stderr], [expected, ''], command);
  }
});
