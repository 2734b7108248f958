import { hello, rpc } from '../support/client.js';
import { projectPath } from '../support/files.js';
import { lab, run } from '../support/lab.js';
import { testWith } from '../support/programs.js';

const test = testWith('python3-asyncssh');

test('asyncssh keeps its session while it rekeys', async (t) => {
  const { port } = await lab(t, { empty: true });
  const requests = new Array(5).fill(rpc('<commit/>'));
  const script = projectPath('test/clients/rekey.py');
  const { stdout, stderr } = await run('/usr/bin/python3', [script, `${port}`, hello('1.0'), ...requests]);
  t.is(stdout.match(/<ok\/>/g)?.length, 5, stderr);
});
