import { readFileSync } from 'node:fs';
import test from 'ava';
import { projectPath } from '../support/files.js';
import { api, basic, EAST, SHOP, uuid } from '../support/http.js';

const TYPE = 'application/vnd.yang.data+json';
const HEADERS = { ...basic('admin:admin'), accept: TYPE, 'content-type': TYPE };
const SITE = { site: { id: uuid(1), name: 'north' } };

test('REST names a device in its path, and every URL in a reply keeps that', async (t) => {
  const { http } = await api(t, { devices: 2 });
  const rest = (method, path, body?) => http(method, path, body, HEADERS);
  const running = '/devices/vtc-2/api/running';
  const { code, headers } = await rest('POST', `${running}/vts-service/sites`, SITE);
  t.deepEqual([code, headers.location], [201, `${running}/vts-service/sites/site/${uuid(1)}`]);
  t.is((await rest('GET', headers.location)).code, 200);
  t.is((await rest('GET', `/${headers.location}`)).code, 200);
  t.is((await rest('GET', headers.location.replace('vtc-2', 'vtc-1'))).code, 404);
  t.is((await rest('GET', '/devices/vtc-2/api')).code, 200);

  const links = (await rest('GET', `${running}${SHOP}?deep`)).text.match(/[^"]*_operations[^"]*/g);
  t.true(links.every((link) => link.startsWith(`${running}${EAST}/`)));
  const { json } = await rest('PATCH', headers.location, { site: { name: [] } });
  t.is(json.errors.error[0]['error-urlpath'], `${headers.location}/name`);
});

test('a lab of one answers with and without the name, and a fleet says how to give one', async (t) => {
  const [one, fleet] = [await api(t), await api(t, { devices: 2 })];
  for (const prefix of ['', '/devices/vtc-1']) {
    t.is((await one.http('GET', `${prefix}/api/running`)).code, 200);
  }
  for (const [path, code, message] of [
    ['/api/running', 400, /2 devices.*\/devices\/NAME\/api/],
    ['/devices/vtc-3/api/running', 404, /no device "vtc-3"; this lab has vtc-1, vtc-2/],
  ]) {
    const answer = await fleet.http('GET', path, undefined, HEADERS);
    t.is(answer.code, code);
    t.regex(answer.json.errors.error[0]['error-message'], message);
  }
  t.regex((await fleet.get('history')).error.message, /2 devices.*\?device=NAME/);
});

test('a request to all goes on past a refusal, and is itself refused only if it suits no device', async (t) => {
  const { post, get } = await api(t, { devices: 3 });
  await post('faults/hold-lock?device=vtc-2');
  t.like(await post('all/events/site-created', { name: 'north' }), {
    code: 200,
    devices: [
      { device: 'vtc-1', change: { number: 2 } },
      { device: 'vtc-2', error: { tag: 'in-use' } },
      { device: 'vtc-3', change: { number: 2 } },
    ],
  });
  t.like(await post('all/events/site-craeted'), { code: 400 });
  t.like(await post('all/reset', { content: '<' }), { code: 400 });
  t.like(await post('all/reset?device=vtc-1'), { code: 400 });
  t.is((await get('history?device=vtc-3')).total, 2);
});

test('all devices can be reset to one configuration', async (t) => {
  const { post, get } = await api(t, { devices: 2 });
  await post('all/reset', { content: readFileSync(projectPath('fixtures/new-site.xml'), 'utf8') });
  for (const name of ['vtc-1', 'vtc-2']) {
    const { nodes } = await get(`values?device=${name}&xpath=/vts-service/sites/site/name`);
    t.deepEqual(
      nodes.map(({ value }) => value),
      ['south'],
    );
  }
});
