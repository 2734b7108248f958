import { text } from 'node:stream/consumers';
import ava from 'ava';
import { inEast, inTenants, inTopology } from '../bench/workloads.js';
import { launchBrowser, openConsole } from '../support/browser.js';
import { editConfig } from '../support/client.js';
import { fileWith, model } from '../support/files.js';
import { api, uuid } from '../support/http.js';
import { connect } from '../support/lab.js';
import { testWith } from '../support/programs.js';

const test = testWith('chromium');
const serial = test.serial ?? test;

// Each page has a context of its own, so tests share nothing but the cost of the launch.
let launched;
ava.after.always(async () => (await launched)?.close());

async function watched(t, options?, browserOptions?) {
  const lab = await api(t, options);
  const sharedBrowser = await (launched ??= launchBrowser());
  return { ...lab, ...(await openConsole(t, lab.httpUrl, { ...browserOptions, sharedBrowser })) };
}

/** Presses Tab until the element has the focus. */
async function tabTo(page, locator) {
  await locator.waitFor();
  for (let presses = 0; !(await locator.evaluate((element) => element.matches(':focus'))); presses++) {
    if (presses > 100) throw new Error('Tab does not reach it');
    await page.keyboard.press('Tab');
  }
}

serial('a drift, its diff, a rollback and the sync-from show without a reload', async (t) => {
  const { page, panel, post, port, troubles, status } = await watched(t);
  const controllers = panel('Controllers');
  await controllers.getByText('No controller has synced yet').waitFor();
  const nso = await connect(t, port);
  const syncFrom = () => nso.config().then(() => nso.transactionId());
  await syncFrom();
  await controllers.getByText('is in sync').waitFor();
  await post('events/site-created', { name: 'north' });
  await controllers.getByText('is out of sync').waitFor();
  await page.locator('.timeline .drift.lasting').waitFor();

  await controllers.getByRole('button', { name: 'Diff and commands' }).click();
  await page.getByRole('dialog').getByText('name north;').waitFor();
  await page.getByText('request devices device vtc-1 sync-to').waitFor();
  await page.keyboard.press('Escape');
  await controllers.getByRole('button', { name: /added site "north"/ }).click();
  await page.locator('.diff .added', { hasText: 'name north;' }).waitFor();
  await page.getByRole('button', { name: 'Roll back' }).click();
  t.is((await status()).lastChange.number, 2);
  await page.getByRole('button', { name: 'Undo this change' }).click();
  await controllers.getByText('The data is the same again').waitFor();
  await syncFrom();
  await controllers.getByText('is in sync').waitFor();
  await page.locator('.timeline .drift:not(.lasting)').waitFor();
  t.deepEqual(await page.locator('.lane-name').allTextContents(), [
    'admin@127.0.0.1',
    'GUI',
    'VMM',
    'System',
    'Lab control',
  ]);
  t.deepEqual(troubles, []);
});

serial('links, events, faults and the timeline work by keyboard alone', async (t) => {
  const { page, panel, status, troubles } = await watched(t);
  const { keyboard } = page;
  const press = async (name) => {
    await tabTo(page, page.getByRole('button', { name }));
    await keyboard.press('Enter');
  };
  await press('east-leaf-2: leaf');
  await page.getByRole('dialog').getByText('interface nve1').waitFor();
  await press('Take the link down');
  t.deepEqual((await status()).conditions, []);
  await press('Take it down');
  await page.getByRole('dialog').getByText('link down', { exact: true }).waitFor();
  t.deepEqual((await status()).conditions, ['the link to east-leaf-2 is down']);
  await press('Bring the link up');
  await page.getByRole('dialog').getByText('VTS reaches it').waitFor();
  await keyboard.press('Escape');

  await tabTo(page, page.getByRole('button', { name: 'site-created' }));
  await keyboard.press('Enter');
  await page.getByRole('dialog').waitFor();
  await keyboard.type('east\n');
  await page.getByRole('alert').getByText('exists already').waitFor();
  await keyboard.type('-2\n');
  await page.getByText('created site "east-2"').waitFor();

  await tabTo(page, page.getByRole('button', { name: 'hold-lock' }));
  await keyboard.press('Enter');
  await page.getByRole('dialog').waitFor();
  await keyboard.type('operator\n');
  await panel('Sessions and locks').getByText('running, held by operator').waitFor();
  await tabTo(page, page.getByRole('button', { name: 'Clear hold-lock' }));
  await keyboard.press('Enter');
  await panel('Sessions and locks').getByText('nothing is locked').waitFor();

  await tabTo(page, page.locator('.plot'));
  await keyboard.press('ArrowLeft');
  await page.getByRole('heading', { name: 'Change 2' }).waitFor();
  await keyboard.press('ArrowLeft');
  await page.getByRole('heading', { name: 'Change 1' }).waitFor();
  t.deepEqual(troubles, []);
});

serial('device data stays text, and secrets stay masked', async (t) => {
  const { page, panel, post, port, troubles, http } = await watched(t);
  const markup = '<img src=x onerror=alert(1)>';
  await panel('NETCONF messages').getByText('Nothing has reached').waitFor();
  await page.waitForResponse(/activity/);
  const client = await connect(t, port);
  await client.config();
  await post('events/site-created', { name: `${markup}\u202e\x85` });
  const group =
    '<group><name>g</name><default-map><remote-name>u</remote-name><remote-password>hunter2</remote-password></default-map></group>';
  await client.ok(
    editConfig(
      'running',
      `<devices xmlns="urn:vts-sim:yang:vts-devices"><authgroups>${group}</authgroups></devices>`,
    ),
  );
  await page.getByRole('searchbox').fill('onerror');
  for (const name of ['Controllers', 'Fabric', 'Configuration']) {
    await panel(name)
      .getByText(String.raw`${markup}\u202e\u0085`)
      .waitFor();
  }
  await panel('NETCONF messages').getByText('edit-config', { exact: true }).click();
  await panel('NETCONF messages')
    .getByText('<remote-name>u</remote-name><remote-password>********<')
    .waitFor();
  t.is(await page.locator('main img').count(), 0);
  t.notRegex(await page.content(), /hunter2|\u202e/);
  t.deepEqual(troubles, []);
  await t.throwsAsync(page.evaluate('document.body.innerHTML = "<b>"'), { message: /TrustedHTML/ });
  t.is((await http('GET', '/', undefined, {})).code, 401);
});

serial('a long list comes a page at a time, and a search finds an entry of it', async (t) => {
  const network = Array.from({ length: 5000 }, (_, n) => ({ id: uuid(n), name: `net-${n}` }));
  const config = fileWith(
    'c.json',
    JSON.stringify({ 'bench-fabric:fabric': { tenant: [{ name: 'a', network }] } }),
  );
  const { page, panel } = await watched(t, { yang: [model('bench-fabric')], config });
  const tree = panel('Configuration');
  await panel('Fabric').getByText('no VTS site').waitFor();
  await tree.getByText('5,000').click();
  await tree.getByRole('button', { name: 'Next' }).click();
  await tree.getByText('51 to 100 of 5,000').waitFor();
  await tree.getByText('net-50', { exact: true }).waitFor();
  t.is(await tree.getByText(/^net-/).count(), 50);
  await page.getByRole('searchbox').fill('NET-4999');
  await tree.getByText('/ fabric / tenant a /').waitFor();
  t.is(await tree.locator('.match').count(), 1);
});

serial('a fleet opens on its overview, and that and the picker put those out of sync first', async (t) => {
  const { page, devices, post } = await watched(t, { devices: 40 });
  await (await connect(t, devices[29].port)).config();
  await post('events/site-created?device=vtc-30');
  await page.getByText('1 of 40 devices out of sync').waitFor();
  await page.getByRole('row').nth(1).getByText('out of sync').waitFor();
  await page.getByRole('button', { name: 'never synced 39' }).click();
  await page.getByRole('link', { name: 'vtc-30' }).waitFor({ state: 'detached' });
  await page.getByRole('combobox').focus();
  await page.getByText('and 28 more').waitFor();
  t.is(await page.getByRole('option').first().textContent(), 'vtc-30out of sync');
  await page.keyboard.press('Enter');
  await page.getByText('is out of sync').waitFor();
  await page.keyboard.type('vtc-7\n');
  await page.getByText('No controller has synced yet').waitFor();
  t.true(page.url().endsWith('#vtc-7'));
  await page.getByText(`sync-from --device vtc-7 --port ${devices[6].port}`).waitFor();
  await page.getByRole('combobox').click();
  await page.getByText('and 28 more').waitFor();
});

serial('it fits 1024 px, follows the system into the dark, and says when the lab has gone', async (t) => {
  const { page, panel, stop } = await watched(t, {}, { colorScheme: 'dark' });
  const brightness = async () =>
    Number(/\d+/.exec(await page.evaluate('getComputedStyle(document.body).backgroundColor')));
  await panel('Fabric').getByText('compute-1').first().waitFor({ state: 'attached' });
  t.is(await page.evaluate('document.documentElement.scrollWidth'), 1024);
  t.true((await brightness()) < 64);
  await page.getByRole('button', { name: 'Light theme' }).click();
  await page.reload();
  await page.getByRole('button', { name: 'Dark theme' }).waitFor();
  t.true((await brightness()) > 192);
  await stop();
  await page.getByText('The lab does not answer').waitFor();
  await page.locator('main.stale').waitFor();
});

serial('a slow search shows although running changes meanwhile, and searches do not pile up', async (t) => {
  const { page, panel, post } = await watched(t);
  const held = [];
  await page.route(/search/, (route) => held.push(route));
  await Promise.all([page.waitForRequest(/search/), page.getByRole('searchbox').fill('east-spine-1')]);
  for (const number of [2, 3, 4]) {
    await post('events/site-created');
    await page.getByRole('button', { name: `Change ${number}:` }).waitFor();
  }
  t.is(held.length, 1);
  await held[0].continue();
  await panel('Configuration').locator('.match').first().waitFor();
});

serial('a load that failed is tried again', async (t) => {
  const { page, panel } = await watched(t);
  const tree = panel('Configuration');
  await tree.getByText('vts-service').waitFor();
  await page.route(/tree/, (route) => route.abort(), { times: 1 });
  await tree.getByText('vts-service').click();
  await tree.getByText('The lab does not answer').waitFor();
  await t.notThrowsAsync(tree.getByText('sites', { exact: true }).waitFor());
});

serial('a lab that starts afresh does not show the change of the one before', async (t) => {
  const { page, post, stop, httpUrl } = await watched(t);
  await post('events/site-created', { name: 'before' });
  await page.getByRole('button', { name: 'Change 2:' }).click();
  await page.locator('.diff', { hasText: 'name before;' }).waitFor();
  await stop();
  const next = await api(t, { httpPort: Number(new URL(httpUrl).port) });
  await next.post('events/site-created', { name: 'after' });
  await t.notThrowsAsync(page.locator('.diff', { hasText: 'name after;' }).waitFor());
});

serial('a long timeline follows new changes until it is moved back, and zooms', async (t) => {
  const { page, post, port } = await watched(t);
  const mark = (number) => page.getByRole('button', { name: `Change ${number}:` });
  await (await connect(t, port)).config();
  await post('events/random', { count: '39', seed: '1' });
  await mark(40).waitFor();
  await page.getByRole('button', { name: 'Earlier' }).click();
  await post('events/gui-edit', { path: '/devices/device/east-leaf-1/port', value: '831' });
  await page.getByText('missed 40 changes').waitFor();
  t.is(await mark(41).count(), 0);

  await page.locator('.reason').first().click();
  await mark(41).waitFor();
  await page.getByRole('button', { name: 'Close' }).press('Escape');
  await page.locator('.change').waitFor({ state: 'detached' });
  t.true(await page.locator('.plot').evaluate((element) => element.matches(':focus')));

  const { x, y, width } = await page.locator('.plot').boundingBox();
  await page.mouse.move(x + width / 2, y + 2);
  await page.mouse.down();
  await page.mouse.move(x + width - 2, y + 2);
  await page.mouse.up();
  await mark(30).waitFor({ state: 'detached' });
  t.is(await mark(38).count(), 1);

  await page.getByRole('button', { name: '1 h' }).click();
  await mark(41).waitFor({ state: 'detached' });
  await page.getByRole('button', { name: 'changes or syncs: zoom in' }).first().click();
  await page.getByRole('button', { name: '1 h', pressed: false }).waitFor();
});

serial(
  'a race passes what exists to its event, and the toolbar downloads, resets and starts a drill',
  async (t) => {
    const { page, panel, port, get, troubles } = await watched(t);
    const click = (name) => page.getByRole('button', { name, exact: true }).click();
    await click('race');
    await page.locator('[name=rpc]').selectOption('get-config');
    await page.locator('[name=event]').selectOption('link-down');
    await page.locator('[name=device]').selectOption('east-leaf-3');
    await click('Switch on');
    await page.getByText('race is on').waitFor();
    await (await connect(t, port)).config();
    await panel('Events').getByText('the link to east-leaf-3 is down').waitFor();

    await click('Download running…');
    const [download] = await Promise.all([page.waitForEvent('download'), click('Download')]);
    t.is(await text(await download.createReadStream()), (await get('show?format=xml')).content);

    await click('Reset…');
    await click('Reset');
    await panel('Events').getByText('the link to east-leaf-3').waitFor({ state: 'detached' });

    await click('Play a drill…');
    await page.getByRole('radio', { name: 'gui-edit' }).check();
    await click('Reset vtc-1 and start');
    await click('I have done it');
    await panel('Drill').getByText('Nothing has reached the simulator').waitFor();
    await click('I have done it');
    await panel('Drill').getByRole('heading', { name: 'Failed' }).waitFor();
    t.deepEqual(troubles, []);
  },
);

serial('a copy that differs silently is shown with what the device has added', async (t) => {
  const { page, panel, port } = await watched(t, { autoConfig: true });
  const nso = await connect(t, port);
  await nso.config();
  const network = `<networks><network><id>${uuid(1)}</id><name>cache</name></network></networks>`;
  await nso.ok(editConfig('running', inEast(inTenants(inTopology('shop', network)))));
  await panel('Controllers').getByText('differs silently').waitFor();
  t.regex(await panel('Controllers').textContent(), /has set vts-allocated-vni of network "cache"/);
  await page.locator('.timeline .differs-silently.lasting').waitFor();
});
