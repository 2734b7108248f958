import { join } from 'node:path';
import { fileWith, folderWith } from '../support/files.js';
import { cli, connect, serve } from '../support/lab.js';
import { netconfd } from '../support/netconfd.js';
import { testWith } from '../support/programs.js';

const test = testWith('netconfd');

const tenant = (name) =>
  fileWith(
    'edit.xml',
    `<fabric xmlns="urn:example:bench-fabric"><tenant><name>${name}</name></tenant></fabric>`,
  );

test('the controller manages netconfd, and clone makes its twin', async (t) => {
  const device = await netconfd(t);
  const [ours, theirs] = [folderWith(), folderWith()].map((cdb) => async (...words) => {
    const { stdout, stderr, status } = await cli(['controller', ...words, ...device, '--cdb', cdb]);
    return status === 2 ? stdout + stderr : stdout;
  });
  for (const controller of [ours, theirs]) {
    await controller('fetch-ssh-host-keys');
    t.is(await controller('sync-from'), 'result true\n');
  }
  t.is(await ours('check-sync'), 'result unsupported\n');
  t.is(await ours('commit', tenant('a'), '--no-validate'), 'Commit complete.\n');
  t.is(await theirs('commit', tenant('b'), '--no-validate'), 'Commit complete.\n');
  t.is(await ours('compare-config'), 'diff\n fabric {\n+    tenant b;\n }\n');
  t.is(await ours('sync-to', '--no-validate'), 'result true\n');
  t.is(await ours('compare-config'), '');

  const cloned = await cli(['clone', ...device, '--out', join(folderWith(), 'twin'), '--json']);
  t.is(cloned.status, 0, cloned.stderr);
  const twin = await serve(t, { args: [...JSON.parse(cloned.stdout).serve, '--json'] });
  t.regex(
    await (await connect(t, twin.port)).config(),
    /<fabric><tenant><name>a<\/name><\/tenant><\/fabric>/,
  );
});
