import test from 'ava';
import { editConfig, getConfig, MONITORING } from '../support/client.js';
import { deviceModel, deviceSchema, startDevice, top } from '../support/device.js';
import { fileWith, model } from '../support/files.js';
import { moduleText } from '../support/schemas.js';

const net = (id, rest = '') => `<net><id>${id}</id>${rest}</net>`;
const NETS = [
  net('a', '<a>x</a><b>1</b>'),
  net('b', '<a>x</a><kind xmlns:t="urn:t">t:vlan</kind>'),
  ...[...'cdefghijk'].map((id) => net(id)),
];

async function filled(t) {
  const client = await startDevice(t).connect();
  await client.ok(editConfig('running', top(`<mtu>9000</mtu><dns>z</dns><dns>y</dns>${NETS.join('')}`)));
  return client;
}

for (const [title, [filter, expected]] of Object.entries({
  'a key selects its entry': [net('b'), NETS[1]],
  'a match on another leaf selects each such entry': ['<net><a>x</a></net>', NETS[0] + NETS[1]],
  'matches must all hold': ['<net><a>x</a><b>1</b></net>', NETS[0]],
  'a match beside a selection gives both, with the keys': [
    '<net><a>x</a><b/></net>',
    NETS[0] + net('b', '<a>x</a>'),
  ],
  'a failed match hides its siblings': ['<mtu>1</mtu><dns/>', undefined],
  'a match compares values, not spellings': [
    '<mtu> +09000 </mtu><dns/>',
    '<mtu>9000</mtu><dns>z</dns><dns>y</dns>',
  ],
  'an identity matches under any prefix': ['<net><kind xmlns:q="urn:t">q:vlan</kind></net>', NETS[1]],
  'overlapping selections merge, in document order': [
    net('c') + net('a', '<b/>') + net('a', '<a/>') + net('c'),
    NETS[0] + net('c'),
  ],
  'an attribute matches nothing': ['<mtu unit="bytes"/>', undefined],
  'an unset default is not there to select': ['<flag/>', undefined],
})) {
  test(`subtree filter: ${title}`, async (t) => {
    t.is(
      await (await filled(t)).data(getConfig('running', `<filter type="subtree">${top(filter)}</filter>`)),
      expected ? `<top>${expected}</top>` : '',
    );
  });
}

test('an XPath filter works with declared prefixes, and with none', async (t) => {
  const client = await filled(t);
  const select = (path) => getConfig('running', `<filter type="xpath" xmlns:x="urn:t" select="${path}"/>`);
  t.is(await client.data(select("/x:top/x:net[x:id='a']/x:b")), `<top>${net('a', '<b>1</b>')}</top>`);
  t.is(
    await client.data(select("//net[kind='x:vlan']/id | /top/dns[2]/text()")),
    `<top><dns>y</dns>${net('b')}</top>`,
  );
  t.is(await client.data(select('/')), await client.config());
  for (const bad of ['count(/top)', '/top[', '/unbound:top']) {
    t.is(await client.outcome(select(bad)), 'invalid-value');
  }
});

test('with-defaults applies before the filter', async (t) => {
  const client = await filled(t);
  const mode = (name) =>
    `<with-defaults xmlns="urn:ietf:params:xml:ns:yang:ietf-netconf-with-defaults">${name}</with-defaults>`;
  const filter = `<filter>${top('<flag>false</flag><mtu/>')}</filter>`;
  t.is(
    await client.data(getConfig('running', filter + mode('report-all'))),
    '<top><mtu>9000</mtu><flag>false</flag></top>',
  );
  t.is(await client.data(getConfig('running', filter + mode('explicit'))), '');
  t.is(await client.outcome(getConfig('running', mode('some'))), 'invalid-value');
});

test('get has configuration and state, and get-config only the first', async (t) => {
  const client = await filled(t);
  const names = async (operation) =>
    (await client.rpc(operation)).one('data').children.map(({ name }) => name);
  t.deepEqual(await names('<get/>'), ['top', 'netconf-state', 'modules-state', 'netconf']);
  t.deepEqual(
    await names(getConfig('running', '<with-inactive xmlns="http://tail-f.com/ns/netconf/inactive/1.0"/>')),
    ['top'],
  );
});

test('a large reply arrives whole in both framings', async (t) => {
  const { connect } = startDevice(t);
  const nets = Array.from({ length: 5000 }, (_, n) =>
    net(String(n).padStart(4, '0'), '<a>Zürich ]]&gt;]]&gt;</a>'),
  ).join('');
  await (await connect()).ok(editConfig('running', top(nets)));
  for (const version of ['1.0', '1.1']) {
    t.true((await (await connect(version)).config()) === `<top>${nets}</top>`);
  }
});

test('modules-state lists a module after those that it imports, however it is read', async (t) => {
  const schema = deviceSchema();
  const client = await startDevice(t, { schema }).connect();
  for (const filter of [
    '',
    '<filter><modules-state><module><name/></module></modules-state></filter>',
    '<filter type="xpath" select="/modules-state/module/namespace"/>',
  ]) {
    const modules = (await client.rpc(`<get>${filter}</get>`)).one('modules-state').all('module');
    const names = modules.map((module) => module.children[0].text);
    const late = schema.modules.all.flatMap((module) =>
      module
        .statements('import')
        .filter(({ argument }) => names.indexOf(argument) > names.indexOf(module.name)),
    );
    t.deepEqual(
      late.map(({ location }) => location),
      [],
    );
    t.true(names.indexOf('ietf-inet-types') < names.indexOf('cisco-vts'));
  }
});

test('every module is in the hello, the library and the schema list, and get-schema gives each by name', async (t) => {
  const client = await startDevice(t, { schema: deviceSchema() }).connect();
  const state = await client.rpc('<get/>');
  const inHello = client.serverHello
    .values('capability')
    .flatMap((uri) => /[?&]module=([^&]+)/.exec(uri)?.[1] ?? []);
  const modules = state.one('modules-state').all('module');
  t.deepEqual(
    modules.map((module) => module.value('name')),
    inHello,
  );
  t.true(
    ['cisco-vts', 'ietf-inet-types', 'tailf-netconf-monitoring'].every((name) => inHello.includes(name)),
  );

  const schemas = state.one('schemas').all('schema');
  const submodules = modules.flatMap((module) => module.all('submodule').map((each) => each.value('name')));
  t.deepEqual(
    schemas.map((each) => each.value('identifier')),
    [...inHello, ...submodules].sort(),
  );
  for (const schema of schemas) {
    const name = schema.value('identifier');
    t.deepEqual([schema.value('format'), schema.value('location')], ['yang', 'NETCONF']);
    const data = (
      await client.rpc(`<get-schema xmlns="${MONITORING}"><identifier>${name}</identifier></get-schema>`)
    ).one('data');
    t.is(data.namespace, MONITORING);
    t.regex(data.text, new RegExp(`^(sub)?module ${name} \\{`));
  }
});

test('get-schema says what it does not have', async (t) => {
  const client = await startDevice(t).connect();
  const ask = (parameters) => client.outcome(`<get-schema xmlns="${MONITORING}">${parameters}</get-schema>`);
  const identifier = '<identifier>ietf-netconf</identifier>';
  t.is(
    await ask(`${identifier}<version>2011-06-01</version><format xmlns:m="${MONITORING}">m:yang</format>`),
    'data',
  );
  for (const bad of [
    '<identifier>../x</identifier>',
    `${identifier}<version>2000-01-01</version>`,
    `${identifier}<format>yin</format>`,
  ]) {
    t.is(await ask(bad), 'invalid-value');
  }
});

test('the module-set-id changes with the modules only', async (t) => {
  const idOf = async (...yang) => {
    const client = await startDevice(t, { schema: deviceSchema(...yang) }).connect();
    const id = (await client.rpc('<get/>')).value('module-set-id');
    t.true(
      client.serverHello
        .values('capability')
        .some((uri) => uri.endsWith(`revision=2016-06-21&module-set-id=${id}`)),
    );
    return id;
  };
  const [first, second] = [model('wire-cases'), fileWith('m.yang', moduleText(''))];
  t.is(await idOf(first, second), await idOf(second, first));
  t.not(await idOf(first, second), await idOf(first));
});

test('a filter matches an identity by the text that the server sends', async (t) => {
  const yang = moduleText(`identity kind; identity radio { base kind; }
    container c { leaf kind { type identityref { base kind; } }
      list route { config false; choice via { leaf port { type string; } leaf drop { type empty; } } } }`);
  const routes = '<route><port>a</port></route><route><drop/></route>';
  const operational = fileWith('state.xml', `<c xmlns="urn:m">${routes}</c>`);
  const client = await startDevice(t, {
    parts: deviceModel({ yang: [fileWith('m.yang', yang)], operational }),
  }).connect();
  await client.ok(editConfig('running', '<c xmlns="urn:m"><kind>radio</kind></c>'));
  for (const filter of [
    '<filter><c xmlns="urn:m"><kind>m:radio</kind></c></filter>',
    `<filter type="xpath" select="/c[kind = 'm:radio']"/>`,
    `<filter xmlns:k="urn:m" xmlns:m="urn:other" type="xpath" select="/k:c[k:kind = 'm:radio']"/>`,
  ]) {
    t.is(
      await client.data(`<get>${filter}</get>`),
      `<c><kind xmlns:m="urn:m">m:radio</kind>${routes}</c>`,
      filter,
    );
  }
});
