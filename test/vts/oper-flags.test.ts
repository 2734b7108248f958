import test from 'ava';
import { firstConfiguration } from '../../src/lab/device-model.js';
import { editConfig } from '../support/client.js';
import { deviceModel, startDevice } from '../support/device.js';
import { api, EAST_ID, IDS, SHOP, uuid } from '../support/http.js';
import { connect } from '../support/lab.js';
import { ignore } from '../support/schemas.js';

const inShop = (content) =>
  `<vts-service xmlns="urn:vts-sim:yang:vts-service"><sites><site><id>${EAST_ID}</id><name>east</name><cisco-vts xmlns="urn:vts-sim:yang:cisco-vts"><tenants><tenant><name>shop</name><topologies><topology><id>shop</id>${content}</topology></topologies></tenant></tenants></cisco-vts></site></sites></vts-service>`;

test('a subnet that is rolled back and created again is deployed', async (t) => {
  const { rest, post, status } = await api(t);
  const create = () =>
    rest('POST', `${SHOP}/subnetworks`, {
      subnetwork: {
        id: uuid(1),
        'network-id': uuid(2),
        cidr: '2001:db8:9::/64',
        'ip-version': '6',
      },
    });
  const call = (action) => rest('POST', `${SHOP}/subnetworks/subnetwork/${uuid(1)}/_operations/${action}`);
  await rest('POST', `${SHOP}/networks`, { network: { id: uuid(2) } });
  t.is((await create()).code, 201);
  await call('un-deploy');
  t.false((await call('check-sync')).json.output['in-sync']);
  await post('rollback');
  t.deepEqual((await status()).conditions, []);
  await create();
  t.true((await call('check-sync')).json.output['in-sync']);
});

test('a switch that is deleted takes its oper flags with it', async (t) => {
  const { rest, post, status } = await api(t);
  await rest('POST', '/devices', { device: { name: 'spare' } });
  await post('events/link-down', { device: 'spare' });
  t.is((await status()).conditions.length, 1);
  await post('rollback');
  t.deepEqual((await status()).conditions, []);
});

test('a prepared transaction commits although its switches go down', async (t) => {
  const { port, post, status } = await api(t, { transactionMode: 'start-trans-running' });
  const client = await connect(t, port);
  const step = (name, content = '') =>
    `<${name}-transaction xmlns="http://tail-f.com/ns/netconf/transactions/1.0">${content}</${name}-transaction>`;
  const rename = (name) =>
    editConfig(
      'running',
      inShop(`<networks><network><id>${IDS.web}</id><name>${name}</name></network></networks>`),
    );
  await client.ok(step('start', '<target><running/></target>'), rename('first'), step('prepare'));
  for (const device of ['east-leaf-1', 'east-leaf-2']) await post('events/link-down', { device });
  await client.ok(step('commit'));
  t.is((await status()).lastChange.action, 'southbound lock of east-leaf-1, east-leaf-2');
  t.is(await client.outcome(rename('second')), 'operation-failed');
});

test('a commit is stored together with the lock that follows it, or not at all', async (t) => {
  const parts = deviceModel({});
  const {
    connect: open,
    simulator,
    database,
    device,
  } = startDevice(t, { parts, tree: firstConfiguration({}, parts.schema, ignore) });
  await simulator.injector.inject('link-down', new Map(), { user: 'admin', source: 'control' });
  database.run(`CREATE TRIGGER full BEFORE INSERT ON fact BEGIN SELECT RAISE(ABORT, 'full'); END`);
  const rename = editConfig(
    'running',
    inShop(`<networks><network><id>${IDS.web}</id><name>x</name></network></networks>`),
  );
  t.is(await (await open()).outcome(rename), 'resource-denied');
  t.deepEqual([device.history.changes({}).length, device.running.operFlags.size], [1, 1]);
});

test("startup must keep VTS's rules too", async (t) => {
  const client = await connect(t, (await api(t, { transactionMode: 'startup' })).port);
  const networks = [1, 2].map(
    (n) => `<network><id>${uuid(n)}</id><vts-allocated-vni>5000</vts-allocated-vni></network>`,
  );
  const config = inShop(`<networks>${networks.join('')}</networks>`);
  const reply = await client.rpc(
    `<copy-config><target><startup/></target><source><config>${config}</config></source></copy-config>`,
  );
  t.is(reply.value('error-app-tag'), 'duplicate-vni');
});
