// The first release had no VLAN allocations and let cables share a connid. What it accepted must go on working.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { folderWith, projectPath } from '../../support/files.js';
import { EAST, SHOP, uuid } from '../../support/http.js';
import { switchLab, VTS } from '../../support/switches.js';

const host = (name, port, connid) =>
  `<host><hostname>${name}</hostname><vmm-id>v</vmm-id><type>ids:virtual-server</type><interfaces><interface><device-name>leaf-1</device-name><port-name>Ethernet1/${port}</port-name><connid>${connid}</connid></interface></interfaces></host>`;
const network = (number) => `<network><id>${uuid(number)}</id><name>n${number}</name></network>`;
const port = (number) =>
  `<port><id>${uuid(number)}</id><network-id>${uuid(number)}</network-id><binding-host-id>a</binding-host-id></port>`;
const POOL =
  '<vlan-pool><name>leaf-1</name><ranges><range><start>1001</start><end>1001</end></range></ranges></vlan-pool>';

/** Starts with the released configuration, with these hosts, and networks on host `a`, whose leaf has one VLAN. */
function startWith(t, hosts, networks) {
  const text = readFileSync(projectPath('test/released/0.1.0/vts.xml'), 'utf8')
    .replace(
      '</networks>',
      `${networks.map(network).join('')}$&<ports>${networks.map(port).join('')}</ports>`,
    )
    .replace('</tenants>', `$&<hosts>${hosts.join('')}</hosts>`)
    .replace('</vni-pool>', `$&${POOL}`);
  return switchLab(t, { config: join(folderWith({ 'vts.xml': text }), 'vts.xml') });
}

test('a file with more networks than VLANs starts, takes changes, and is mended by a larger pool', async (t) => {
  const { must, write, config } = await startWith(t, [host('a', 1, uuid(7))], [1, 2]);
  t.notRegex(await config('leaf-1'), /name n2/);
  await must('PATCH', '/devices/device/leaf-1', { port: 22 });
  await must('PATCH', `${SHOP}/networks/network/${uuid(2)}`, { name: 'second' });
  const third = {
    networks: { network: { id: uuid(3) } },
    ports: { port: { id: uuid(3), 'network-id': uuid(3), 'binding-host-id': 'a' } },
  };
  t.is(await write('PATCH', SHOP, third), 'pool-exhausted');
  await must('PUT', `${EAST}/resource-pools/vlan-pool/leaf-1`, {
    ranges: { range: { start: 1001, end: 1002 } },
  });
  t.regex(await config('leaf-1'), /vlan 1001\n {2}name n1\n[^]*vlan 1002\n {2}name second/);
});

test('a file in which two cables share a connid starts, and their hosts can be changed', async (t) => {
  const { must, write } = await startWith(t, [host('a', 1, uuid(7)), host('b', 2, uuid(7))], [1]);
  for (const [name, ip] of [
    ['a', '192.0.2.8'],
    ['b', '192.0.2.9'],
  ]) {
    await must('PATCH', `${VTS}/hosts/host/${name},v`, { ip });
  }
  const cable = { 'device-name': 'leaf-1', 'port-name': 'Ethernet1/3', connid: uuid(7) };
  t.is(await write('PUT', `${VTS}/hosts/host/c,v`, { interfaces: { interface: cable } }), 'duplicate-connid');
});
