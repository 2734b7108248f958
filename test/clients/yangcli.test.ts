import { fileWith, folderWith } from '../support/files.js';
import { connect, lab, run } from '../support/lab.js';
import { testWith } from '../support/programs.js';

testWith('yangcli')('yangcli loads the schemas, edits and commits', async (t) => {
  const { port } = await lab(t);
  const home = folderWith();
  const script = fileWith(
    'script',
    `merge /vts-service/sites/site[id='11111111-1111-4111-8111-111111111111']/description --value=edited\ncommit\n`,
  );
  const login = [
    '--server=127.0.0.1',
    `--ncport=${port}`,
    '--user=admin',
    '--password=admin',
    '--use-agent=false',
    `--home=${home}`,
  ];
  const { stdout, stderr } = await run('yangcli', [...login, '--batch-mode', `--run-script=${script}`], {
    env: { HOME: home },
    cwd: home,
  });
  t.regex(await (await connect(t, port)).config(), /<description>edited</, stdout + stderr);
  t.notRegex(stdout + stderr, /^Error|Auto-load .* failed/m);
});
