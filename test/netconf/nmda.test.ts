import { readFileSync } from 'node:fs';
import test from 'ava';
import { loadDeviceModel } from '../../src/lab/device-model.js';
import { announcedModules } from '../../src/netconf/client/announced-modules.js';
import { descend, parseFragment } from '../../src/xml/element.js';
import { lock, MONITORING } from '../support/client.js';
import { deviceModel, startDevice, top } from '../support/device.js';
import { fileWith, folderWith, model, projectPath } from '../support/files.js';
import { nacm, rule } from '../support/nacm.js';
import { plain } from '../support/schemas.js';

const IETF = 'urn:ietf:params:xml:ns:yang:ietf-';
const NMDA = `xmlns="${IETF}netconf-nmda" xmlns:ds="${IETF}datastores" xmlns:or="${IETF}origin"`;
const getData = (name, rest = '') => `<get-data ${NMDA}><datastore>ds:${name}</datastore>${rest}</get-data>`;
const editData = (name, config, rest = '') =>
  `<edit-data ${NMDA}><datastore>ds:${name}</datastore>${rest}<config>${config}</config></edit-data>`;
const named = (operation, role, name) =>
  `<${operation}><${role}><datastore ${NMDA}>ds:${name}</datastore></${role}></${operation}>`;

const PORTS = `module ports { yang-version 1.1; namespace "urn:t"; prefix t;
  container top {
    leaf note { type string; }
    container timers { leaf hello { type uint8; default 3; } }
    container unused { leaf x { type string; } }
    list port {
      key name;
      leaf name { type string; }
      leaf mtu { type uint16; default 1500; }
      container vlan { leaf id { type uint16; } }
      leaf up { config false; type boolean; }
    }
  }
}`;
const [A, B] = ['<port><name>a</name>', '<port><name>b</name>'];
const CONFIG = `<note>n</note>${A}<mtu>1500</mtu><vlan><id>7</id></vlan></port>${B}</port>`;
const yang = [fileWith('ports.yang', PORTS)];
const operational = fileWith('state.xml', top(`${A}<up>true</up></port>`));
const parts = deviceModel({ yang, operational, nmda: true });

async function configured(t) {
  const lab = startDevice(t, { parts });
  const client = await lab.connect();
  await client.ok(editData('candidate', top(CONFIG)), '<commit/>');
  return { ...lab, client };
}

/** The content of the reply, with an origin as `@name`. */
async function read(client, name, rest) {
  const reply = await client.rpc(getData(name, rest));
  if (reply.one('data')?.namespace !== `${IETF}netconf-nmda`) return reply.value('error-tag');
  return plain(/<data [^>]*>(.*)<\/data>/s.exec(reply.xml)[1])
    .replace(/ xmlns:\S+ [\w-]+:origin="[\w-]+:(\w+)"/g, ' @$1')
    .replace(/ xmlns:wd="\S+" wd:default="true"/g, ' tagged');
}

const TOP = `<subtree-filter>${top('')}</subtree-filter>`;
const xpath = (select) => `<xpath-filter xmlns:t="urn:t">${select}</xpath-filter>`;
const depth = (levels) => `<max-depth>${levels}</max-depth>`;
const STATE = '<config-filter>false</config-filter>';
const defaults = (mode) => `<with-defaults>${mode}</with-defaults>`;

test('get-data applies all of its filters together', async (t) => {
  const { client } = await configured(t);
  const timers = '<timers><hello>3</hello></timers>';
  const [vlan, mtu, up] = ['<vlan><id>7</id></vlan>', '<mtu>1500</mtu>', '<up>true</up>'];
  for (const [name, parameters, expected] of [
    ['running', '', CONFIG],
    ['intended', TOP, CONFIG],
    ['running', depth(1), ''],
    ['running', depth(2), `<note>n</note>${A}</port>${B}</port>`],
    ['running', xpath('/t:top/t:port') + depth(2), `${A}${mtu}<vlan></vlan></port>${B}</port>`],
    [
      'running',
      xpath('//t:port | //t:id | //t:note/text()') + depth(1),
      `<note>n</note>${A}${vlan}</port>${B}</port>`,
    ],
    ['running', xpath('//t:timers') + defaults('report-all') + depth(9), timers],
    ['operational', TOP, `<note>n</note>${timers}${A}${mtu}${vlan}${up}</port>${B}${mtu}</port>`],
    ['operational', TOP + defaults('trim'), `<note>n</note>${A}${vlan}${up}</port>${B}</port>`],
    ['operational', TOP + depth(2), `<note>n</note><timers></timers>${A}</port>${B}</port>`],
    ['operational', TOP + STATE, `${A}${up}</port>`],
    [
      'operational',
      `${xpath('//t:port')}<config-filter>true</config-filter>`,
      `${A}${mtu}${vlan}</port>${B}${mtu}</port>`,
    ],
    [
      'operational',
      `${TOP}<origin-filter>or:default</origin-filter>`,
      `${timers}${A}${up}</port>${B}${mtu}</port>`,
    ],
    [
      'operational',
      `${TOP}<negated-origin-filter>or:default</negated-origin-filter><negated-origin-filter>or:intended</negated-origin-filter>`,
      `${A}${up}</port>`,
    ],
    [
      'operational',
      xpath('//t:mtu') + defaults('report-all-tagged'),
      `${A}<mtu tagged>1500</mtu></port>${B}<mtu tagged>1500</mtu></port>`,
    ],
  ]) {
    t.is(await read(client, name, parameters), `<top>${expected}</top>`, `${name} ${parameters}`);
  }
  t.is(await read(client, 'running', STATE), '');
  t.is(await read(client, 'running', '<subtree-filter/>'), '');
  t.is(
    await read(client, 'operational', `${TOP}<with-origin/>`),
    `<top @intended><note>n</note><timers @default><hello>3</hello></timers>${A}${mtu}${vlan}${up}</port>${B}<mtu @default>1500</mtu></port></top>`,
  );
});

test('requests that RFC 8526 does not allow are refused, and change nothing', async (t) => {
  const { client } = await configured(t);
  const note = top('<note>x</note>');
  for (const [request, tag] of [
    [getData('startup'), 'invalid-value'],
    [getData('conventional'), 'invalid-value'],
    [getData('running').replace('ds:running', 'running'), 'invalid-value'],
    [`<get-data ${NMDA}/>`, 'missing-element'],
    [getData('running', '<with-origin/>'), 'invalid-value'],
    [getData('intended', '<origin-filter>or:intended</origin-filter>'), 'invalid-value'],
    [getData('operational', '<origin-filter>ds:running</origin-filter>'), 'invalid-value'],
    [getData('running', depth(0)), 'invalid-value'],
    [getData('running', xpath('1 + 1')), 'invalid-value'],
    [getData('running', TOP + xpath('/*')), 'bad-element'],
    [editData('operational', note), 'invalid-value'],
    [editData('intended', note), 'invalid-value'],
    [
      editData('candidate', top('<note>x</note><port nc:operation="create"><name>a</name></port>')),
      'data-exists',
    ],
    [named('lock', 'target', 'operational'), 'invalid-value'],
    [named('validate', 'source', 'operational'), 'invalid-value'],
    [named('get-config', 'source', 'running'), 'invalid-value'],
  ]) {
    t.is(await client.outcome(request), tag, request);
  }
  t.is(await read(client, 'candidate'), `<top>${CONFIG}</top>`);
});

test('a datastore is the same one by its identity as by its element', async (t) => {
  const { client, connect } = await configured(t);
  const other = await connect();
  await client.ok(named('lock', 'target', 'candidate'), named('validate', 'source', 'intended'));
  t.is(await other.outcome(lock('candidate')), 'lock-denied');
  t.is(await other.outcome(editData('candidate', '')), 'in-use');
  await client.ok(
    editData('candidate', top('<note>x</note>'), '<default-operation>replace</default-operation>'),
  );
  t.is(await client.config('candidate'), '<top><note>x</note></top>');
  t.is(await read(client, 'intended'), `<top>${CONFIG}</top>`);
  await client.ok(named('validate', 'source', 'candidate'), named('unlock', 'target', 'candidate'));
  await other.ok(lock('candidate'));
});

test('get-data of running is a sync, unless it leaves a part out', async (t) => {
  const { connect, simulator } = await configured(t);
  const client = await connect('1.1', '192.0.2.9');
  const known = () => simulator.controllers.find({ user: 'admin', address: '192.0.2.9', source: 'netconf' });
  await read(client, 'running', depth(1));
  t.is(known(), undefined);
  await read(client, 'running');
  t.true(known().isInSync);
});

test('the library lists the datastores, and the hello has its id', async (t) => {
  const client = await startDevice(t, { parts }).connect();
  const reply = await client.rpc(getData('operational', xpath('/yang-library | /modules-state')));
  t.deepEqual(
    reply
      .all('datastore')
      .map((each) => each.value('name').replace(/.*:/, ''))
      .sort(),
    ['candidate', 'intended', 'operational', 'running'],
  );
  t.true(reply.one('modules-state').values('name').includes('ietf-netconf-nmda'));
  const capability = `urn:ietf:params:netconf:capability:yang-library:1.1?revision=2019-01-04&content-id=${reply.value('content-id')}`;
  t.true(client.serverHello.values('capability').includes(capability));
  const schema = await client.rpc(
    `<get-schema xmlns="${MONITORING}"><identifier>ietf-yang-library</identifier></get-schema>`,
  );
  t.regex(schema.value('data'), /container yang-library/);
});

test('NMDA is off unless it is asked for, or the modules include it', async (t) => {
  const client = await startDevice(t).connect();
  t.notRegex(client.serverHello.xml, /nmda|datastores|yang-library:1\.1|2019-01-04/);
  t.is(await client.outcome(getData('running')), 'operation-not-supported');
  t.is(await client.outcome(named('lock', 'target', 'running')), 'invalid-value');

  const copyOf = (name) => [name, readFileSync(projectPath(`yang/standard/${name}`))];
  const own = folderWith(
    Object.fromEntries(['ietf-netconf-nmda.yang', 'ietf-yang-library.yang'].map(copyOf)),
  );
  const { nmda, schema } = deviceModel({ yang: [...yang, own] });
  t.deepEqual([nmda, schema.modules.named('ietf-yang-library').revision], [true, '2019-01-04']);
  t.false(deviceModel({ yang: [...yang, own], exclude: ['ietf-netconf-nmda'] }).nmda);
});

test("a user's own copy of a standard module gives no warning about the features that the server lacks", (t) => {
  const name = 'ietf-subscribed-notifications.yang';
  const own = fileWith(name, readFileSync(projectPath(`yang/standard/${name}`)));
  const warnings = [];
  t.true(loadDeviceModel({ yang: [own] }, (warning) => warnings.push(warning)).nmda);
  t.deepEqual(warnings, []);
});

test('the client finds the modules of a device that has no modules-state', async (t) => {
  const session = await startDevice(t, { parts }).connect();
  const get = async (filter, path) => {
    if (path === 'modules-state') return [];
    const { xml } = await session.rpc(`<get><filter>${filter}</filter></get>`);
    return descend(parseFragment(xml.slice(xml.indexOf('<rpc-reply')))[0], `data/${path}`);
  };
  const modules = await announcedModules({ has: () => true, capabilities: [], get });
  t.deepEqual(modules.get('ietf-netconf-nmda').features, ['origin', 'with-defaults']);
  t.is(modules.get('ietf-yang-types').revision, '2013-07-15');
});

test('access control holds for get-data, edit-data and a dry run', async (t) => {
  const options = {
    yang: [model('guarded')],
    nmda: true,
    nacm: true,
    transactionMode: 'start-trans-running',
  };
  const { connect } = startDevice(t, {
    parts: { ...deviceModel(options), users: new Map([['olga', ['operators']]]) },
  });
  const [admin, olga] = [await connect(), await connect('1.1', '192.0.2.1', 'olga')];
  const guarded = (content) => `<top xmlns="urn:g">${content}</top>`;
  const rules = nacm({}, rule('deny', 'read', '/g:top/g:mtu'));
  await admin.ok(editData('running', guarded('<motd>hi</motd><pin>1234</pin>') + rules));
  for (const name of ['running', 'intended', 'operational']) {
    t.is(
      await read(olga, name, xpath('/top') + defaults('report-all') + depth(3)),
      '<top><motd>hi</motd></top>',
    );
  }
  t.is(await olga.outcome(editData('running', guarded('<motd>x</motd>'))), 'access-denied');
  const transactions = 'xmlns="http://tail-f.com/ns/netconf/transactions/1.0"';
  await olga.ok(`<start-transaction ${transactions}><target><running/></target></start-transaction>`);
  const dryRun = '<dry-run xmlns="http://tail-f.com/ns/netconf/ncs"/>';
  t.is(
    await olga.outcome(`<prepare-transaction ${transactions}>${dryRun}</prepare-transaction>`),
    'access-denied',
  );
});
