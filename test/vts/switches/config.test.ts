import test from 'ava';
import { editConfig } from '../../support/client.js';
import { EAST, EAST_ID, IDS, SHOP, uuid } from '../../support/http.js';
import { cli, connect } from '../../support/lab.js';
import { switchLab, VTS, WEB, WEB_SUBNET } from '../../support/switches.js';

const L2 = `${VTS}/infrastructure-policy/admin-domains/admin-domain/east-domain/l2-gateway-groups/l2-gateway-group/east-l2`;
const onBaremetal = (number, more = {}) => ({
  networks: { network: { id: uuid(number), name: `n${number}` } },
  ports: {
    port: { id: uuid(number), 'network-id': uuid(number), 'binding-host-id': 'baremetal-1', ...more },
  },
});

test('the demo fabric configures leaves, the border and the VTSR', async (t) => {
  const { config } = await switchLab(t);
  const leaf = await config('east-leaf-1');
  for (const lines of [
    'vlan 1001\n  name web\n  vn-segment 10001',
    'interface Vlan1001\n  vrf member shop-vrf\n  ip address 203.0.113.33/27',
    'interface port-channel10\n  switchport mode trunk\n  switchport trunk allowed vlan 1001,1002\n  switchport vlan mapping 100 1002',
    '  member vni 10001\n    mcast-group 233.252.0.2',
    '  member vni 10003 associate-vrf',
    'interface Ethernet1/2\n  description compute-2\n  switchport mode trunk\n  mtu 9216',
    '  vni 10001 l2\n    rd auto',
  ]) {
    t.true(leaf.includes(lines), lines);
  }
  t.regex(
    await config('east-leaf-3'),
    /! template storm-control[^]*neighbor 203.0.113.70\n +remote-as 64500/,
  );
  t.regex(await config('east-border-1'), /vrf context shop-vrf[^]*route-target export 64496:100/);
  t.notRegex(leaf, /export 64496:100|storm-control/);
  t.regex(await config('east-vtsr-1'), /bridge-domain bd-10001\n +description web\n +! vtf 198.51.100.72/);
  t.notRegex(await config('east-spine-1'), /vlan|nve/);
});

test('a dry run names just the switches whose configuration changes', async (t) => {
  const { rest } = await switchLab(t);
  const needed = async (path, body) => {
    const { json } = await rest('PATCH', `${path}?dryrun=native`, body);
    return json['dryrun-result'].native.device.map(({ name }) => name.slice(5)).join(' ');
  };
  const all = 'leaf-1 leaf-2 leaf-3 leaf-4 vtsr-1';
  for (const [path, body, switches] of [
    [WEB, { name: 'x' }, 'leaf-1 leaf-2 vtsr-1'],
    [`${SHOP}/ports/port/${IDS.webPort}`, { name: 'x' }, ''],
    [L2, { 'policy-parameters': { 'packet-replication': 'ingress-replication' } }, all],
    [`${VTS}/templates/template/shop-routes`, { 'import-route-target': { value: '1:1' } }, `border-1 ${all}`],
    [
      `${VTS}/tenants/tenant/shop`,
      { 'network-extensions': { 'extend-networks-to-core': 'yes' } },
      'border-1',
    ],
    [
      `${VTS}/device-objects/device-object/jumbo-frames`,
      { entry: { keypath: 'mtu', value: '9000' } },
      'leaf-1',
    ],
    [
      `${VTS}/trunks/trunk/${IDS.trunk}/sub-ports/4b9866cf-bf53-480e-be3b-c76937d0b68e`,
      { 'segmentation-id': 7 },
      'leaf-1 leaf-2',
    ],
  ]) {
    t.is(await needed(path, body), switches, path);
  }
});

test('a dry run comes as commands, as braces and as XML', async (t) => {
  const { rest } = await switchLab(t);
  const run = async (form) =>
    (await rest('PATCH', `${WEB_SUBNET}?dryrun=${form}`, { 'gateway-ip': '203.0.113.34' })).json[
      'dryrun-result'
    ];
  t.deepEqual((await run('native')).native.device[0], {
    name: 'east-leaf-1',
    data: 'interface Vlan1001\n  no ip address 203.0.113.33/27\n  ip address 203.0.113.34/27\n',
  });
  t.regex(
    (await run('cli')).cli['local-node'].data,
    /\+ +gateway-ip 203.0.113.34;[^]*device east-leaf-1 {[^]*\+ +ip-address 203.0.113.34\/27;/,
  );
  t.regex(
    (await run('xml'))['result-xml']['local-node'].data,
    /<gateway-ip>203.0.113.34<[^]*<ip-address nc:operation="delete">203.0.113.33\/27</,
  );
  t.is((await rest('PATCH', `${WEB}?dryrun=pdf`, { name: 'x' })).code, 400);
});

test('a VLAN stays put as others come and go, also through a restart, and the pool can run out', async (t) => {
  const first = await switchLab(t);
  for (const number of [3, 2]) await first.must('PATCH', SHOP, onBaremetal(number));
  await first.must('DELETE', `${SHOP}/networks/network/${uuid(3)}`);
  await first.stop();
  const { config, must, write } = await switchLab(t, { state: first.state });
  t.regex(await config('east-leaf-3'), /vlan 1004\n {2}name n2/);
  const resize = (end) =>
    write('PUT', `${EAST}/resource-pools/vlan-pool/east-leaf-3`, { ranges: { range: { start: 1001, end } } });
  t.deepEqual([await resize(1003), await resize(1004)], ['range-in-use', 'ok']);
  await must('PATCH', SHOP, onBaremetal(4));
  t.regex(await config('east-leaf-3'), /vlan 1003\n {2}name n4/);
  t.is(await write('PATCH', SHOP, onBaremetal(5)), 'pool-exhausted');
  await must('PATCH', SHOP, onBaremetal(5, { 'vlan-id': 77 }));
  t.regex(await config('east-leaf-3'), /vlan 77\n {2}name n5/);
});

test('a network that comes over NETCONF reads back as written, and has a VNI on its switches', async (t) => {
  const { port, config, read, must } = await switchLab(t);
  const content = `<networks><network><id>${uuid(1)}</id></network></networks><ports><port><id>${uuid(1)}</id><network-id>${uuid(1)}</network-id><binding-host-id>compute-1</binding-host-id></port></ports>`;
  const nso = await connect(t, port);
  await nso.ok(
    editConfig(
      'running',
      `<vts-service xmlns="urn:vts-sim:yang:vts-service"><sites><site><id>${EAST_ID}</id><cisco-vts xmlns="urn:vts-sim:yang:cisco-vts"><tenants><tenant><name>shop</name><topologies><topology><id>shop</id>${content}</topology></topologies></tenant></tenants></cisco-vts></site></sites></vts-service>`,
    ),
  );
  t.deepEqual(await read(`${SHOP}/networks/network/${uuid(1)}`), { id: uuid(1) });
  t.regex(await config('east-leaf-2'), /vlan 1004\n {2}vn-segment 19999/);
  await must('PATCH', WEB, { 'vts-allocated-vni': 19999 });
  t.regex(await config('east-leaf-2'), /vlan 1004\n {2}vn-segment 19998/);
  await must('PATCH', `${SHOP}/networks/network/${uuid(1)}`, { name: 'x' });
  t.like(await read(`${SHOP}/networks/network/${uuid(1)}`), { 'vts-allocated-vni': 19998 });
});

test('an MPLS site gives each network an EVI from its pool', async (t) => {
  const { must, write, config } = await switchLab(t);
  const site = `/vts-service/sites/site/${uuid(9)}`;
  await must('PUT', site, {
    name: 'mpls',
    'vts-data-plane-protocol': 'mpls-encapsulation',
    'resource-pools': { 'evi-pool': { name: 'e', ranges: { range: { start: 70, end: 70 } } } },
  });
  await must('PUT', '/devices/device/asr', {
    state: { 'admin-state': 'unlocked' },
    'vts-device-meta-data': { 'site-id': uuid(9) },
    'asr9k-extension:device-info': { platform: 'ASR9K' },
  });
  await must('PUT', `${site}/cisco-vts/hosts/host/baremetal-1,v`, {
    interfaces: { interface: { 'device-name': 'asr', 'port-name': 'TenGigE0/0/0/1' } },
  });
  const add = (number) =>
    write('PATCH', `${site}/cisco-vts`, {
      tenants: { tenant: { name: 't', topologies: { topology: { id: 't', ...onBaremetal(number) } } } },
    });
  t.deepEqual([await add(1), await add(2)], ['ok', 'pool-exhausted']);
  t.regex(
    await config('asr'),
    /interface TenGigE0\/0\/0\/1.1001 l2transport\n {2}encapsulation dot1q 1001[^]*bridge-domain bd-70[^]*evi 70/,
  );
});

test("a switch's configuration is read where a URL asks for it, and nowhere else", async (t) => {
  const { read, rest } = await switchLab(t);
  const config = '/devices/device/east-leaf-1/config';
  t.is(await read(`${config}/nx:vlan/vlan-list/1001/vn-segment`), 10001);
  t.is(await read(`/api/config${config}/nx:interface/Ethernet/1%2F1/channel-group/id`), '10');
  t.regex(
    (await rest('GET', `${config}/nx:vlan/`, undefined, { accept: 'application/xml' })).text,
    /xmlns="http:\/\/tail-f.com\/ned\/cisco-nx".*<id>1001</,
  );
  t.deepEqual(
    [await read(`${config}/nx:vlan/vlan-list/9`), await read('/devices/device/nobody/config')],
    [404, 404],
  );
  t.is((await rest('DELETE', `${config}/nx:vlan`)).code, 405);
  t.notRegex((await rest('GET', '/devices?deep')).text, /vn-segment/);
});

test('switch show and switch diff print the CLI, and diff exits with 1 on a difference', async (t) => {
  const { state, post } = await switchLab(t);
  const run = (...words) => cli(['switch', ...words, '--state', state]);
  t.like(await run('diff', 'east-leaf-1'), { status: 0, stdout: 'east-leaf-1 holds what VTS intends\n' });
  await post('events/switch-edit');
  const [diff, shown, unknown] = await Promise.all([
    run('diff', 'east-leaf-1'),
    run('show', 'east-leaf-1'),
    run('show', 'nobody'),
  ]);
  t.is(diff.status, 1);
  t.regex(diff.stdout, /without VTS.*\n\+vlan 3001\n$/);
  t.regex(shown.stdout, /^vlan 3001$/m);
  t.is(unknown.status, 2);
});

test("a dry run does not show a switch's password", async (t) => {
  const { rest } = await switchLab(t);
  for (const form of ['cli', 'xml']) {
    const { text } = await rest('PATCH', `/devices/authgroups/group/vts-default/umap/admin?dryrun=${form}`, {
      'remote-password': 'new-secret',
    });
    t.regex(text, /remote-password[ >]\*{8}/);
    t.notRegex(text, /new-secret|demo-only/);
  }
});
