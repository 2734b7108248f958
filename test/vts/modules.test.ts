import { readdirSync, readFileSync } from 'node:fs';
import { BlockList, isIPv6 } from 'node:net';
import { join } from 'node:path';
import test from 'ava';
import { loadConfigFile } from '../../src/data/files/data-file.js';
import { openTree } from '../../src/data/tree/accessible-tree.js';
import { valuesAt } from '../../src/vts/by-name.js';
import { DEMO_FABRIC, VTS_MODULES } from '../../src/vts/files.js';
import { switchSchema } from '../../src/vts/switches/show/trees.js';
import { loadSchema } from '../../src/yang/load.js';
import { descendantsOf } from '../../src/yang/nodes.js';
import { fileWith, projectPath } from '../support/files.js';
import { run } from '../support/lab.js';
import { testWith } from '../support/programs.js';

const refuseWarning = (warning) => {
  throw new Error(warning);
};
const schema = loadSchema({ paths: [VTS_MODULES] }, refuseWarning);
const fabric = openTree(schema, loadConfigFile(DEMO_FABRIC, schema, refuseWarning));

test('every node and identity says whether it comes from the guide, from public code or from inference', (t) => {
  const identities = schema.modules.named('cisco-vts-identities').statements('identity');
  const statements = [
    ...[schema, switchSchema()].flatMap(({ root }) => descendantsOf(root)).map(({ statement }) => statement),
    ...identities,
  ];
  t.true(statements.length > 400);
  const unmarked = statements.filter(
    (each) => !/Source: (guide|inferred[\w ]*|public \(.+\))\.$/.test(each.value('description') ?? ''),
  );
  t.deepEqual(
    unmarked.map(({ location }) => location),
    [],
  );
});

testWith('libyang2-tools')(
  'yanglint accepts the modules and the demo fabric without a warning',
  async (t) => {
    const modules = readdirSync(VTS_MODULES)
      .map((name) => join(VTS_MODULES, name))
      .filter((file) => readFileSync(file, 'utf8').startsWith('module'));
    const content = readFileSync(DEMO_FABRIC, 'utf8').replace(/<\/?config[^>]*>/g, '');
    const args = [
      '-p',
      VTS_MODULES,
      '-p',
      projectPath('yang/standard'),
      '-t',
      'config',
      ...modules,
      fileWith('fabric.xml', content),
    ];
    t.deepEqual(await run('yanglint', args), { status: 0, stdout: '', stderr: '' });
  },
);

test('the demo fabric has two sites, both kinds of pair, and tenants with all their parts', (t) => {
  const inSites = (path) => valuesAt(fabric, `vts-service/sites/site/${path}`);
  t.deepEqual(inSites('name'), ['east', 'west']);
  const pairs = inSites('cisco-vts/redundancy-groups/redundancy-group/type');
  t.deepEqual(pairs.sort(), ['cisco-vts-identities:static-multi-homed', 'cisco-vts-identities:vpc-pair']);
  const parts = ['networks/network', 'subnetworks/subnetwork', 'ports/port', 'routers/router'].map(
    (part) => `tenants/tenant/topologies/topology/${part}/id`,
  );
  for (const path of [
    'hosts/host/hostname',
    'vmms/vmm/id',
    'infrastructure-policy/admin-domains/admin-domain/name',
    ...parts,
  ]) {
    t.true(inSites(`cisco-vts/${path}`).length > 0, path);
  }
});

test('the demo fabric has documentation addresses only', (t) => {
  const documentation = new BlockList();
  for (const network of ['192.0.2.0', '198.51.100.0', '203.0.113.0', '233.252.0.0']) {
    documentation.addSubnet(network, 24);
  }
  documentation.addSubnet('2001:db8::', 32, 'ipv6');
  const text = readFileSync(DEMO_FABRIC, 'utf8');
  const addresses = [
    ...text.match(/\b\d+(\.\d+){3}\b/g),
    ...text.match(/(?<=>)[\da-f:]+(?=[</])/g).filter((word) => isIPv6(word)),
  ];
  t.true(addresses.length > 30);
  t.deepEqual(
    addresses.filter((address) => !documentation.check(address, isIPv6(address) ? 'ipv6' : 'ipv4')),
    [],
  );
  t.deepEqual(
    text.match(/(?<=>)([\da-f]{2}:){5}[\da-f]{2}(?=<)/g).filter((mac) => !mac.startsWith('00:00:5e:00:53:')),
    [],
  );
});
