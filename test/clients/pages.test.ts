import { readFileSync } from 'node:fs';
import test from 'ava';
import { drillOf, ending, play } from '../support/drills.js';
import { folderWith, projectPath } from '../support/files.js';
import { cli, lab } from '../support/lab.js';

const blockOf = (page, language) =>
  new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 's').exec(
    readFileSync(projectPath(`docs/${page}.md`), 'utf8'),
  )[1];

for (const page of ['controller', 'drills']) {
  test.serial(`the commands of docs/${page}.md print what it says`, async (t) => {
    const { port, state } = await lab(t);
    const env =
      page === 'drills' ? {} : { VTS_SIM_PORT: `${port}`, VTS_SIM_STATE: state, VTS_SIM_CDB: folderWith() };
    for (const step of blockOf(page, 'console').split('$ npx vts-sim ').slice(1)) {
      const [, command, isQuiet, expected] = /^(.*?)( > \/dev\/null)?\n([^]*)/.exec(step);
      const { stdout, stderr } = await cli(command.split(' '), { env, cwd: projectPath('.') });
      t.deepEqual([isQuiet ? '' : stdout, stderr], [expected, ''], command);
    }
  });
}

test.serial('the drill in docs/drills.md passes', async (t) => {
  t.is(ending(await play(t, drillOf(blockOf('drills', 'yaml')))), 'passed');
});
