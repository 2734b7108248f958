import test from 'ava';
import { IDS, uuid } from '../support/http.js';
import { switchLab, VTS, WEB, WEB_SUBNET } from '../support/switches.js';

const ADMIN = `${VTS}/tenants/tenant/admin/topologies/topology/admin`;
const PORT = `${ADMIN}/ports/port/${uuid(1)}`;
const port = (address) => ({
  'network-id': IDS.web,
  'binding-host-id': 'baremetal-1',
  'fixed-ips': { 'fixed-ip': { 'ip-address': address, 'subnet-id': IDS.webSubnet } },
});

async function sharingLab(t) {
  const lab = await switchLab(t);
  await lab.must('PATCH', WEB, { shared: true });
  await lab.must('PATCH', WEB_SUBNET, { shared: true });
  await lab.must('PUT', PORT, port('203.0.113.50'));
  return lab;
}

test('another tenant cannot use a network that is not shared', async (t) => {
  t.is(await (await switchLab(t)).write('PUT', PORT, port('203.0.113.50')), 'instance-required');
});

test('a shared network reaches the switches of another tenant, and stays shared while that uses it', async (t) => {
  const { config, write, must, read } = await sharingLab(t);
  t.regex(await config('east-leaf-3'), /name web\n {2}vn-segment 10001[^]*ip address 203.0.113.33\/27/);
  t.is(await write('PUT', PORT, port('203.0.113.200')), 'bad-fixed-ip');
  t.is(await write('PUT', PORT, port('203.0.113.41')), 'bad-fixed-ip');
  for (const path of [WEB, WEB_SUBNET]) t.is(await write('PATCH', path, { shared: false }), 'shared-in-use');
  await must('DELETE', PORT);
  t.is(await read(`${ADMIN}/networks/network/${IDS.web}`), 404);
  await must('PATCH', WEB, { shared: false });
});

test("deleting a shared network deletes other tenants' ports on it", async (t) => {
  const { must, read } = await sharingLab(t);
  await must('DELETE', WEB);
  t.deepEqual([await read(PORT), await read(`${ADMIN}/networks/network/${IDS.web}`)], [404, 404]);
});
