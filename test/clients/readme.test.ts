import { readFileSync } from 'node:fs';
import { projectPath } from '../support/files.js';
import { cli, lab } from '../support/lab.js';
import { masked } from '../support/manual.js';
import { openSsh, testWith } from '../support/programs.js';

testWith('openssh-client')("the README's drift cycle prints what the README says", async (t) => {
  const { port, state } = await lab(t);
  const [, transcript] = /```console\n(.*?)```/s.exec(readFileSync(projectPath('README.md'), 'utf8'));
  for (const step of transcript.split(/^\$ /m).slice(1)) {
    const [, command, expected] = /^(.*?)\n(.*)$/s.exec(step);
    const [, input] = /^ssh .* < (\S+) > \/dev\/null$/.exec(command) ?? [];
    const { status, stdout } = input
      ? await openSsh(port, ['-s', '127.0.0.1', 'netconf'], readFileSync(projectPath(input), 'utf8'))
      : await cli([...command.replace('npx vts-sim ', '').split(' '), '--state', state]);
    t.deepEqual([status, input ? '' : masked(stdout)], [0, masked(expected)], command);
  }
});
