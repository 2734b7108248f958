import test from 'ava';
import { editConfig } from '../support/client.js';
import { api, EAST, EAST_ID, IDS, SHOP, uuid } from '../support/http.js';
import { connect } from '../support/lab.js';

const VTS = `${EAST}/cisco-vts`;
const network = (number) => `${SHOP}/networks/network/${uuid(number)}`;

test('a network gets the lowest free VNI and group, keeps them through a PUT, and gives them back', async (t) => {
  const { rest, read } = await api(t);
  const put = async (number) => {
    await rest('PUT', network(number), { name: `n${number}` });
    const stored = await read(network(number));
    return [stored['vts-allocated-vni'], stored['vts-allocated-multicast']];
  };
  const [first, second] = [await put(1), await put(2)];
  t.deepEqual(
    [first, second],
    [
      [10004, '233.252.0.4'],
      [10005, '233.252.0.5'],
    ],
  );
  await rest('DELETE', network(1));
  t.deepEqual([await put(2), await put(3)], [second, first]);
});

test("a host's cable has a row for as long as it exists", async (t) => {
  const { rest, read } = await api(t);
  const host = `${VTS}/hosts/host/compute-9,${uuid(1)}`;
  const cable = { 'device-name': 'east-leaf-1', 'port-name': 'Ethernet1/9', 'interface-name': 'eth0' };
  t.like(await rest('PUT', host, { type: 'baremetal', interfaces: { interface: cable } }), {
    code: 201,
    text: '',
  });
  const [{ connid }] = (await read(`${host}?deep`)).interfaces.interface;
  const row = `${VTS}/uuid-servers/uuid-server/${connid}`;
  await rest('DELETE', row);
  t.like(await read(row), { torname: 'east-leaf-1', portname: 'Ethernet1/9', 'server-id': 'compute-9' });
  await rest('DELETE', host);
  t.is(await read(row), 404);
});

test('a Nexus 7000 leaf gets a VLAN pool, and a group for each port', async (t) => {
  const { rest, read } = await api(t);
  const device = {
    address: '192.0.2.99',
    authgroup: 'vts-default',
    'device-type': { cli: { 'ned-id': 'cisco-nx' } },
    'vts-device-meta-data': { 'site-id': EAST_ID },
    'n9k-extension:device-info': { platform: 'N7K', 'device-use': 'leaf' },
  };
  t.like(await rest('PUT', '/devices/device/n7k', device), { code: 201, text: '' });
  await rest('PUT', `${VTS}/devices/device/n7k`, { ports: { port: { name: 'Ethernet1/1' } } });
  const paths = [
    `${EAST}/resource-pools/vlan-pool/n7k`,
    `${VTS}/device-interface-groups/device-interface-group/n7k_Ethernet1%2F1`,
  ];
  t.like(await Promise.all(paths.map(read)), [{ name: 'n7k' }, { 'is-user-defined-group': false }]);
  await rest('DELETE', `${VTS}/devices/device/n7k`);
  await rest('DELETE', '/devices/device/n7k');
  t.deepEqual(await Promise.all(paths.map(read)), [404, 404]);
});

test('deleting a network takes what hangs on it, in one change', async (t) => {
  const { rest, read, get } = await api(t);
  t.like(await rest('DELETE', `${SHOP}/networks/network/${IDS.web}`), { code: 204, text: '' });
  const gone = [
    `${SHOP}/subnetworks/subnetwork/${IDS.webSubnet}`,
    `${SHOP}/ports/port/${IDS.webPort}`,
    `${SHOP}/interfaces/interface/${IDS.webSubnet}`,
    `${VTS}/trunks/trunk/${IDS.trunk}`,
  ];
  t.deepEqual(await Promise.all(gone.map(read)), [404, 404, 404, 404]);
  t.like(await read(`${SHOP}/networks/network/${IDS.db}`), { name: 'db' });
  t.is((await get('history')).total, 2);
});

for (const autoConfig of [false, true]) {
  test(`over NETCONF, a network ${autoConfig ? 'gets a VNI with --auto-config' : 'is stored as it was sent'}`, async (t) => {
    const { read, status, port } = await api(t, { autoConfig });
    const nso = await connect(t, port);
    await nso.config();
    const tenant = `<name>shop</name><topologies><topology><id>shop</id><networks><network><id>${uuid(1)}</id></network></networks></topology></topologies>`;
    const site = `<id>${EAST_ID}</id><cisco-vts xmlns="urn:vts-sim:yang:cisco-vts"><tenants><tenant>${tenant}</tenant></tenants></cisco-vts>`;
    await nso.ok(
      editConfig(
        'running',
        `<vts-service xmlns="urn:vts-sim:yang:vts-service"><sites><site>${site}</site></sites></vts-service>`,
      ),
    );
    t.is((await read(network(1)))['vts-allocated-vni'], autoConfig ? 10004 : undefined);
    t.like((await status()).controllers[0], { inSync: true, differs: autoConfig });
  });
}

test('the service actions have state behind them, which changes no configuration', async (t) => {
  const { rest, post, get } = await api(t);
  const call = async (name) => {
    const { code, json } = await rest(
      'POST',
      `${SHOP}/subnetworks/subnetwork/${IDS.webSubnet}/_operations/${name}`,
    );
    return json ? Object.values(json)[0] : code;
  };
  const state = async () => [
    (await call('check-sync'))['in-sync'],
    (await call('deep-check-sync'))['sync-result']['local-node']['in-sync'],
    /device east-leaf-2 {[^]*vn-segment 10001;/.test(
      (await call('get-modifications')).cli['local-node'].data,
    ),
  ];
  for (const redeploy of ['re-deploy', 'reactive-re-deploy', 'touch']) {
    t.is(await call('un-deploy'), 204);
    t.deepEqual(await state(), [false, false, false]);
    await call(redeploy);
    t.deepEqual(await state(), [true, true, true]);
  }
  await post('events/link-down');
  t.deepEqual(await state(), [true, false, true]);
  t.is((await get('history')).total, 1);
});

test('a host is in the device-to-server map for as long as it exists, and owns its connid', async (t) => {
  const { rest, read } = await api(t);
  const put = (name, port) =>
    rest('PUT', `${VTS}/hosts/host/${name},v`, {
      interfaces: { interface: { 'device-name': 'east-border-1', 'port-name': port, connid: uuid(1) } },
    });
  const mapped = `${VTS}/devices/device/east-border-1`;
  await put('one', 'Ethernet1/8');
  t.is((await put('one', 'Ethernet1/9')).code, 204);
  t.like((await read(`${mapped}?deep`)).ports.port, [
    { name: 'Ethernet1/9', servers: { server: [{ name: 'one' }] } },
  ]);
  t.regex((await put('two', 'Ethernet1/7')).text, /duplicate-connid/);
  for (const derived of [
    `${VTS}/uuid-servers/uuid-server/${uuid(1)}`,
    `${SHOP}/networks/network/${IDS.web}/vts-allocated-vni`,
  ]) {
    t.regex((await rest('DELETE', derived)).text, /derived-node/);
  }
  await rest('DELETE', `${VTS}/hosts/host/one,v`);
  t.deepEqual([await read(mapped), await read(`${VTS}/uuid-servers/uuid-server/${uuid(1)}`)], [404, 404]);
});

test('what OpenStack writes appears under a tenant, and goes with it', async (t) => {
  const { rest, read } = await api(t);
  const vmm = `${EAST}/openstack/vmm/90081517-c27c-4639-ba79-f56aed6bbdb9`;
  const admin = `${VTS}/tenants/tenant/admin/topologies/topology/admin`;
  const content = {
    network: { id: uuid(1), name: 'neutron', status: 'ACTIVE' },
    subnet: { id: uuid(2), 'network-id': uuid(1), cidr: '203.0.113.128/25' },
    port: { id: uuid(3), 'network-id': uuid(1) },
  };
  t.is((await rest('PATCH', vmm, content)).code, 204);
  const mirrored = () =>
    Promise.all(
      [`networks/network/${uuid(1)}`, `subnetworks/subnetwork/${uuid(2)}`, `ports/port/${uuid(3)}`].map(
        (path) => read(`${admin}/${path}`),
      ),
    );
  t.like(await mirrored(), [
    { name: 'neutron', 'vts-allocated-vni': 10004 },
    { 'ip-version': '4' },
    content.port,
  ]);
  await rest('DELETE', `${vmm}/network/${uuid(1)}`);
  t.deepEqual(await mirrored(), [404, 404, 404]);
});
