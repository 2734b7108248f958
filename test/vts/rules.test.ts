import { BlockList } from 'node:net';
import test from 'ava';
import { familyOf, isInPrefix } from '../../src/vts/addresses.js';
import { api, EAST, EAST_ID, IDS, SHOP, uuid } from '../support/http.js';

const VTS = `${EAST}/cisco-vts`;
const POOL = `${EAST}/resource-pools/vni-pool/vnipool`;
const newPort = (rest) => [`${SHOP}/ports`, { port: { id: uuid(1), 'network-id': IDS.web, ...rest } }];
const fixedIp = (address) => ({
  'fixed-ips': { 'fixed-ip': { 'ip-address': address, 'subnet-id': IDS.webSubnet } },
});
const newNetwork = (rest) => [`${SHOP}/networks`, { network: { id: uuid(1), ...rest } }];
const group = (name, member) => ({ name, devices: { device: { name: member, type: 'p-vtep' } } });
const groups = (...entries) => [VTS, { 'device-groups': { 'device-group': entries } }];

test('each rule refuses what breaks it, by its name, and changes nothing', async (t) => {
  const { rest, get } = await api(t);
  const strict = { 'resource-pools': { 'static-allocation-in-range-only': true } };
  await rest('PATCH', EAST, strict);
  await rest('POST', '/vts-service/sites', { site: { id: uuid(9), name: 'bare' } });
  for (const [rule, [path, body]] of [
    [
      'data-plane-fixed',
      [`/vts-service/sites/site/${uuid(9)}`, { 'vts-data-plane-protocol': 'mpls-encapsulation' }],
    ],
    ['device-of-other-site', [VTS, { devices: { device: { name: 'west-leaf-1' } } }]],
    [
      'device-of-other-site',
      ['/devices/device/west-leaf-1', { 'vts-device-meta-data': { 'site-id': EAST_ID } }],
    ],
    ['device-in-two-groups', groups(group('a', 'east-leaf-1'), group('b', 'east-leaf-1'))],
    ['unknown-vtep', groups(group('a', 'nobody'))],
    [
      'gateway-outside-subnet',
      [`${SHOP}/subnetworks/subnetwork/${IDS.webSubnet}`, { 'gateway-ip': '203.0.113.1' }],
    ],
    ['bad-fixed-ip', newPort(fixedIp('203.0.113.200'))],
    ['bad-fixed-ip', newPort(fixedIp('203.0.113.41'))],
    ['duplicate-mac', newPort({ 'mac-address': '00:00:5E:00:53:11' })],
    ['unknown-cable', newPort({ connid: { id: uuid(2) } })],
    [
      'bad-trunk',
      [
        `${VTS}/trunks`,
        { trunk: { id: uuid(1), 'tenant-name': 'shop', 'topology-id': 'shop', 'port-id': IDS.webPort } },
      ],
    ],
    ['gateway-not-external', [`${SHOP}/routers/router/${IDS.router}`, { 'router-gateway': IDS.db }]],
    ['duplicate-vni', newNetwork({ 'vts-allocated-vni': 10003 })],
    ['duplicate-multicast-group', newNetwork({ 'vts-allocated-multicast': '233.252.0.1' })],
    ['vni-outside-pool', newNetwork({ 'vts-allocated-vni': 20000 })],
  ]) {
    const { code, json } = await rest('PATCH', path, body);
    t.is(code, 400, rule);
    t.is(json?.errors.error[0]['error-app-tag'], rule, JSON.stringify(json));
  }
  t.is((await get('history')).total, 3);
});

test('a pool must go on covering what is in use, and can run out', async (t) => {
  const { rest } = await api(t);
  const resize = (end) => rest('PUT', POOL, { ranges: { range: { start: 10000, end } } });
  t.regex((await resize(10001)).text, /range-in-use/);
  t.is((await resize(10003)).code, 204);
  t.regex((await rest('POST', ...newNetwork({}))).text, /pool-exhausted/);
});

test('among many ports, an address is taken only on its own network', async (t) => {
  const { rest, post } = await api(t);
  for (let count = 0; count < 10; count++) {
    t.is((await post('events/vmm-provisioned', { tenant: 'shop' })).code, 200);
  }
  const shared = { 'mac-address': '00:00:5e:00:53:80' };
  t.is((await rest('POST', ...newPort(shared))).code, 201);
  t.regex((await rest('POST', ...newPort({ ...shared, id: uuid(2) }))).text, /duplicate-mac/);
  t.is((await rest('DELETE', `${SHOP}/ports/port/${uuid(1)}`)).code, 204);
  t.is((await rest('POST', ...newPort({ ...shared, id: uuid(2) }))).code, 201);
});

test('an address is inside a prefix just where Node.js finds it so', (t) => {
  const families = [
    [32, ['0.0.0.0', '192.0.2.1', '192.0.2.129', '192.0.3.1', '255.255.255.255']],
    [
      128,
      [
        '::',
        '::1',
        '2001:db8::',
        '2001:db8::8000:1',
        '2001:db8:0:1:2:3:4:5',
        '64:ff9b::192.0.2.1',
        '64:ff9b::c000:281',
      ],
    ],
  ];
  for (const [bits, addresses] of families) {
    for (const network of addresses) {
      for (let length = 0; length <= bits; length++) {
        const list = new BlockList();
        list.addSubnet(network, length, familyOf(network));
        const inside = addresses.filter((address) => list.check(address, familyOf(address)));
        for (const zone of ['', '%eth0']) {
          t.deepEqual(
            addresses.filter((address) => isInPrefix(address + zone, `${network}/${length}`)),
            inside,
          );
        }
      }
    }
  }
  t.false(isInPrefix('192.0.2.1', '::/0'));
});
