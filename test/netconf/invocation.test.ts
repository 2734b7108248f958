import test from 'ava';
import { editConfig, getConfig } from '../support/client.js';
import { deviceModel, startDevice } from '../support/device.js';
import { fileWith, folderWith } from '../support/files.js';
import { moduleText, plain } from '../support/schemas.js';

const yang = [
  fileWith(
    'm.yang',
    moduleText(`container c { leaf uptime { config false; type uint32; } leaf health { config false; type string; default good; }
      list l { key k; leaf k { type int8; } leaf limit { type int8; default 5; }
        container stats { config false; leaf-list sample { type int8; } list log { leaf text { type string; } } }
        action ping { input { leaf count { type int8; must ". <= ../../limit"; } } output { leaf lost { type int8; mandatory true; } } }
        container inner { action ping { output { leaf lost { type int8; } } } action clear; } } }
      rpc reboot { input { must "not(/reboot/delay = 13)"; leaf delay { type int8; mandatory true; } leaf via { type leafref { path /c/l/k; } } }
        output { leaf at { type string; } leaf code { type int8; default 0; } } }
      rpc halt;`),
  ),
];
const M = 'xmlns="urn:m"';
const action = (path) => `<action xmlns="urn:ietf:params:xml:ns:yang:1"><c ${M}>${path}</c></action>`;
const tailfAction = (path) =>
  `<action xmlns="http://tail-f.com/ns/netconf/actions/1.0"><data><c ${M}>${path}</c></data></action>`;
const entry = (key, content) => `<l><k>${key}</k>${content}</l>`;
const REPLIES = {
  'ping.xml': `<output ${M}><lost>1</lost></output>`,
  'inner.ping.json': '{"m:output": {"lost": 2}}',
  'm.reboot.YAML': 'at: AT&T; <now>',
  'clear.xml': '',
};

async function client(t, options = { replies: [folderWith(REPLIES)] }) {
  const connected = await startDevice(t, { parts: deviceModel({ yang, ...options }) }).connect();
  await connected.ok(editConfig('running', `<c ${M}>${entry(1, '')}</c>`));
  return Object.assign(connected, {
    body: async (operation) =>
      /<rpc-reply[^>]*>(.*)<\/rpc-reply>/s.exec((await connected.rpc(operation)).xml)[1],
  });
}

test('an rpc answers from its reply file, in its namespace and with its defaults', async (t) => {
  t.is(
    await (await client(t)).body(`<reboot ${M}><delay>1</delay><via>1</via></reboot>`),
    `<at ${M}>AT&amp;T; &lt;now&gt;</at><code ${M}>0</code>`,
  );
});

test('an action answers in both forms, from the file with the longest name that fits', async (t) => {
  const { body } = await client(t);
  t.is(await body(action(entry('01', '<ping><count>5</count></ping>'))), `<lost ${M}>1</lost>`);
  t.is(await body(action(entry(1, '<inner><ping/></inner>'))), `<lost ${M}>2</lost>`);
  t.is(
    plain(await body(tailfAction(entry(1, '<ping/>')))),
    '<data><c><l><k>1</k><ping><lost>1</lost></ping></l></c></data>',
  );
  for (const form of [action, tailfAction]) {
    t.is(await body(form(entry(1, '<inner><clear/></inner>'))), '<ok/>');
  }
});

test('the input and the way to an action are checked', async (t) => {
  const connected = await client(t);
  for (const [operation, expected] of [
    [`<reboot ${M}/>`, 'missing-element /nc:rpc/reboot/delay'],
    [`<reboot ${M}><delay>x</delay></reboot>`, 'invalid-value /nc:rpc/reboot/delay'],
    [`<reboot ${M}><delay>13</delay></reboot>`, 'operation-failed /nc:rpc/reboot'],
    [`<reboot ${M}><delay>1</delay><via>2</via></reboot>`, 'data-missing /nc:rpc/reboot/via'],
    [`<reboot ${M}><delay>1</delay><at>x</at></reboot>`, 'unknown-element /nc:rpc/reboot'],
    [
      action(entry(1, '<ping><count>6</count></ping>')),
      "operation-failed /nc:rpc/op:action/c/l[k='1']/ping/count",
    ],
    [
      action(entry(1, '<ping><count>x</count></ping>')),
      "invalid-value /nc:rpc/op:action/c/l[k='1']/ping/count",
    ],
    [
      action(entry(1, '<inner><clear><x/></clear></inner>')),
      "unknown-element /nc:rpc/op:action/c/l[k='1']/inner/clear",
    ],
    [action(entry(2, '<ping/>')), "data-missing /c/l[k='2']"],
    [action(entry('x', '<ping/>')), 'invalid-value /c'],
    [action('<l><ping/></l>'), 'missing-element /c'],
    [action(entry(1, '')), "missing-element /c/l[k='1']"],
    [action(entry(1, '<pong/>')), "unknown-element /c/l[k='1']"],
    [action(entry(1, '<ping/><inner><ping/></inner>')), "bad-element /c/l[k='1']"],
  ]) {
    const reply = await connected.rpc(operation);
    t.is(`${reply.value('error-tag')} ${reply.value('error-path')?.replaceAll('m:', '')}`, expected);
  }
});

test('without a reply file, or with one that is not valid, the error says so', async (t) => {
  const connected = await client(t, { replies: [fileWith('ping.xml', '')] });
  const reply = await connected.rpc(`<halt ${M}/>`);
  t.is(reply.value('error-tag'), 'operation-not-supported');
  t.regex(reply.value('error-message'), /halt\.xml.*--replies/);
  t.regex(
    (await connected.rpc(action(entry(1, '<ping/>')))).value('error-message'),
    /ping\.xml is not valid: ping lacks lost/,
  );
  t.regex((await connected.rpc('<halt/>')).value('error-message'), /needs xmlns="urn:m"/);
});

test('a bad reply file is refused at the start', (t) => {
  const load = (files) => () => deviceModel({ yang, replies: [folderWith(files)] });
  t.throws(load({ 'rebot.xml': '' }), {
    message: /rebot\.xml: the modules have no rpc or action rebot; did you mean "reboot"/,
  });
  t.throws(load({ 'reboot.xml': `\n<code ${M}>x</code>` }), { message: /reboot\.xml:2: .*not an integer/ });
  t.throws(load({ 'halt.xml': '', 'halt.json': '{}' }), { message: /answers the same operation/ });
});

test('state data shows in get wherever running has a place for it', async (t) => {
  const stats =
    '<stats><sample>2</sample><sample>1</sample><sample>2</sample><log><text>b</text></log><log><text>a</text></log></stats>';
  const operational = fileWith(
    'state.xml',
    `<c ${M}><uptime>7</uptime>${entry(1, `<limit>9</limit>${stats}`)}${entry(2, stats)}</c>`,
  );
  const connected = await client(t, { operational });
  const get = (filter = '') => connected.data(`<get><filter><c ${M}>${filter}</c></filter></get>`);
  t.is(await get(), `<c><uptime>7</uptime><health>good</health>${entry(1, stats)}</c>`);
  t.is(
    await get('<l><stats><log><text>a</text></log></stats></l>'),
    `<c>${entry(1, '<stats><log><text>a</text></log></stats>')}</c>`,
  );
  t.is(await connected.data(getConfig('running')), `<c>${entry(1, '')}</c>`);
  await connected.ok(editConfig('running', `<c ${M} nc:operation="replace">${entry(2, '')}</c>`));
  t.is(await get('<l/>'), `<c>${entry(2, stats)}</c>`);
});
