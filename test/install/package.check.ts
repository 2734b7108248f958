import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { shippedDrills } from '../../src/drill/shipped.js';
import { openConsole } from '../support/browser.js';
import { folderWith, projectPath } from '../support/files.js';
import { FREE_PORTS } from '../support/lab.js';
import { bareMachine, freshCheckout, shell, started } from './support.js';

const env = bareMachine();
const COMMIT =
  'git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm test';

async function tryCommand(t, command, output) {
  t.notRegex(output, /EBADENGINE/);
  const cwd = folderWith();
  const { length } = shippedDrills();
  t.regex(
    await shell(`${command} drill run --all`, { cwd, env }),
    new RegExp(`\n${length} drills: ${length} passed\n`),
  );
  const server = await started(t, command, ['serve', '--json', ...FREE_PORTS], { cwd, env });
  await shell(`${command} inject site-created name=north`, { cwd, env });
  const { panel, troubles } = await openConsole(t, server.httpUrl);
  await panel('Fabric').getByText('north').waitFor();
  t.deepEqual([troubles, await server.terminate()], [[], 0]);
}

test.serial('installed from npm pack, the command and the typed library work', async (t) => {
  const checkout = await freshCheckout();
  const cwd = folderWith({ 'package.json': '{"type": "module", "private": true}' });
  await shell(`npm pack --pack-destination ${cwd}`, { cwd: checkout, env });
  await tryCommand(
    t,
    join(cwd, 'node_modules/.bin/vts-sim'),
    await shell('npm install ./vts-sim-*.tgz', { cwd, env }),
  );

  writeFileSync(
    join(cwd, 'use.ts'),
    `import { type Change, startLab } from 'vts-sim';
    const lab = await startLab({ empty: true });
    const changes: Change[] = await lab.devices[0].history();
    // @ts-expect-error
    const wrong: string = lab.devices[0].port;
    await lab.stop();
    console.log(changes.length, typeof wrong);`,
  );
  await shell(`node ${projectPath('node_modules/typescript/bin/tsc')} --strict --module nodenext use.ts`, {
    cwd,
    env,
  });
  t.is(await shell('node use.js', { cwd, env }), '1 number\n');
  await t.throwsAsync(shell(`node -e "import('vts-sim/dist/lab/lab.js')"`, { cwd, env }), {
    message: /ERR_PACKAGE_PATH_NOT_EXPORTED/,
  });
});

test.serial('installed globally from a git URL, the command works', async (t) => {
  const [checkout, prefix] = [await freshCheckout(), folderWith()];
  await shell(COMMIT, { cwd: checkout });
  const output = await shell(
    `npm install --global --install-links --prefix ${prefix} git+file://${checkout}`,
    { cwd: prefix, env },
  );
  await tryCommand(t, join(prefix, 'bin/vts-sim'), output);
});
