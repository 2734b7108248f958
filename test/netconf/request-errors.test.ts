import test from 'ava';
import { XmlDocument } from 'libxml2-wasm';
import { editConfig, getConfig, NC, rpc } from '../support/client.js';
import { deviceModel, startDevice } from '../support/device.js';
import { fileWith } from '../support/files.js';
import { moduleText } from '../support/schemas.js';

const ROUTES = `list route { container hop { choice via { leaf port { type string; } leaf drop { type empty; } } } }`;
const yang = moduleText(`container c { leaf a { type int8; } action go { input { leaf n { type int8; } } } }
  rpc probe { input { leaf n { type int8; } ${ROUTES} } }`);
const parts = deviceModel({ yang: [fileWith('m.yang', yang)] });
const connect = (t) => startDevice(t, { parts }).connect();

const WITH_DEFAULTS = 'xmlns="urn:ietf:params:xml:ns:yang:ietf-netconf-with-defaults"';
const subscribe = (content) =>
  `<create-subscription xmlns="urn:ietf:params:xml:ns:netconf:notification:1.0">${content}</create-subscription>`;
const action = (content) => `<action xmlns="urn:ietf:params:xml:ns:yang:1">${content}</action>`;

/** The comment in each request is inside the element that has the error. */
const HERE = '<!--here-->';
const REFUSED = [
  ['unknown-attribute', `<discard-changes att="4">${HERE}</discard-changes>`],
  ['unknown-attribute', `<lock><target a="1">${HERE}<running/></target></lock>`],
  ['unknown-attribute', `<lock><target><running a="1">${HERE}</running></target></lock>`],
  [
    'unknown-attribute',
    `<edit-config><target><running/></target><config nc:operation="delete">${HERE}</config></edit-config>`,
  ],
  ['unknown-attribute', `<validate><source><config a="1">${HERE}</config></source></validate>`],
  ['unknown-attribute', `<get><filter kind="xpath">${HERE}</filter></get>`],
  ['unknown-attribute', `<probe xmlns="urn:m" a="1">${HERE}</probe>`],
  ['unknown-attribute', `<probe xmlns="urn:m"><n nc:operation="remove">${HERE}1</n></probe>`],
  ['unknown-attribute', action(`<c xmlns="urn:m" a="1">${HERE}<go/></c>`)],
  ['invalid-value', `<get><with-defaults ${WITH_DEFAULTS}>${HERE}some</with-defaults></get>`],
  ['invalid-value', `<get><with-defaults xmlns="">${HERE}some</with-defaults></get>`],
  ['invalid-value', `<lock xmlns=""><target><other>${HERE}</other></target></lock>`],
  ['invalid-value', `<probe xmlns="urn:m"><n>${HERE}x</n></probe>`],
  ['invalid-value', action(`<c xmlns="urn:m"><go><n>${HERE}x</n></go></c>`)],
  [
    'invalid-value',
    `<action xmlns="http://tail-f.com/ns/netconf/actions/1.0"><data><c xmlns="urn:m"><go><n>${HERE}x</n></go></c></data></action>`,
  ],
  ['invalid-value', subscribe(`<filter xmlns="${NC}" type="xpath" select="(">${HERE}</filter>`)],
  ['unknown-element', `<get><depth xmlns="urn:other">${HERE}</depth></get>`],
  ['unknown-element', `<get/><get>${HERE}</get>`],
  ['unknown-element', editConfig('running', `${HERE}<nope xmlns="urn:m"/>`)],
  ['unknown-namespace', `<get><filter xmlns="urn:other">${HERE}</filter></get>`],
  ['bad-element', `<get><filter/><filter>${HERE}</filter></get>`],
  [
    'bad-element',
    `<probe xmlns="urn:m"><route/><route><hop><port>a</port><drop>${HERE}</drop></hop></route></probe>`,
  ],
];

test('the error-path selects the element of the request that has the error', async (t) => {
  const client = await connect(t);
  for (const [tag, operation] of REFUSED) {
    const reply = await client.rpc(operation);
    t.is(reply.value('error-tag'), tag, operation);
    const { text, attributes } = reply.one('error-path');
    const prefixes = Object.fromEntries(
      Object.entries(attributes).map(([name, uri]) => [name.slice('xmlns:'.length), uri]),
    );
    const request = XmlDocument.fromString(rpc(operation));
    t.deepEqual(
      [text, `${text}/comment()`].map((path) => request.find(path, prefixes).length),
      [1, 1],
      `${text} in ${operation}`,
    );
    request.dispose();
  }
});

test('the attributes that clients usually send are taken', async (t) => {
  const client = await connect(t);
  const xsi = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="a b"';
  t.is(await client.outcome(getConfig('running', '<filter type="subtree"/>')), 'data');
  t.is(
    await client.outcome(`<get ${xsi} xml:lang="en"><filter nc:type="xpath" nc:select="/c"/></get>`),
    'data',
  );
});

test('each entry of a list without keys has its own case of a choice', async (t) => {
  const client = await connect(t);
  const routes = '<route><hop><port>a</port></hop></route><route><hop><drop/></hop></route>';
  t.regex(
    (await client.rpc(`<probe xmlns="urn:m">${routes}</probe>`)).value('error-message'),
    /no behaviour for probe/,
  );
});

test('a subscription takes only times that exist, leap seconds included', async (t) => {
  const { connect } = startDevice(t, { parts });
  const outcome = async (time) => (await connect()).outcome(subscribe(`<startTime>${time}</startTime>`));
  for (const time of ['2016-12-31T23:59:60Z', '1990-12-31T15:59:60.5-08:00', '2024-02-29T00:00:00+14:00']) {
    t.is(await outcome(time), 'ok', time);
  }
  for (const time of [
    '2024-02-30T00:00:00Z',
    '2023-02-29T00:00:00Z',
    '2024-04-31T00:00:00Z',
    '2024-01-01T24:00:00Z',
    '2024-03-05T10:00:60Z',
    '2016-12-31T23:59:60+01:00',
    '2024-01-01T00:00:00+24:00',
  ]) {
    t.is(await outcome(time), 'bad-element', time);
  }
});
