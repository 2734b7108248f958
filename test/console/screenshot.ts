// Makes the README's picture: npx tsx test/console/screenshot.ts docs/console.png [dark] [WIDTH]
import { openConsole } from '../support/browser.js';
import { folderWith, projectPath } from '../support/files.js';
import { cli, serve } from '../support/lab.js';
import { scoped } from '../support/scope.js';

const [path, colorScheme = 'light', width = '1440'] = process.argv.slice(2);

await scoped(async (t) => {
  const lab = await serve(t);
  const env = { VTS_SIM_PORT: `${lab.port}`, VTS_SIM_CDB: folderWith() };
  const controller = (...words) => cli(['controller', ...words], { env });
  const { page, panel } = await openConsole(t, lab.ready.httpUrl, {
    colorScheme,
    viewport: { width: Number(width), height: 900 },
  });
  await controller('fetch-ssh-host-keys');
  await controller('sync-from');
  await lab.cli('inject', 'vmm-provisioned');
  await lab.cli('inject', 'gui-edit');
  await controller('sync-from');
  await lab.cli('inject', 'gui-edit');
  await controller('sync-to');
  await controller('commit', projectPath('fixtures/new-site.xml'));
  await lab.cli('inject', 'link-down');
  await lab.cli('inject', 'vmm-provisioned');
  await lab.cli('inject', 'gui-edit', 'path=/devices/device/east-leaf-3/address', 'value=192.0.2.113');
  await lab.cli('fault', 'add', 'delay', 'ms=2000', 'rpc=commit');
  await controller('check-sync');
  await page.getByRole('button', { name: 'Change 9: gui-edit' }).click();
  await page.mouse.move(0, 0);
  await page.waitForTimeout(1500);
  await page.evaluate('scrollTo(0, 0)');
  const { y } = await panel('Configuration').boundingBox();
  await page.screenshot({ path, fullPage: true, clip: { x: 0, y: 0, width: Number(width), height: y } });
});
