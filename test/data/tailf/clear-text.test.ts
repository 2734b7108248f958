import test from 'ava';
import { crypt } from '../../../src/common/crypt.js';
import { editConfig } from '../../support/client.js';
import { deviceModel, startDevice } from '../../support/device.js';
import { fileWith, folderWith } from '../../support/files.js';
import { connect, lab } from '../../support/lab.js';
import { nedCheck } from '../../support/ned.js';
import { moduleText, xmlOf } from '../../support/schemas.js';

const TYPES = {
  md5: ['md5-digest-string', 1],
  sha256: ['sha-256-digest-string', 5],
  sha512: ['sha-512-digest-string', 6],
  des: ['des3-cbc-encrypted-string', 7],
  aes: ['aes-cfb-128-encrypted-string', 8],
  aes256: ['aes-256-cfb-128-encrypted-string', 9],
};
const FILES = {
  'iana-crypt-hash.yang': moduleText(
    `typedef crypt-hash { type string { pattern '$[0156]$.*'; } }`,
    'iana-crypt-hash',
  ),
  'm.yang': moduleText(`import tailf-common { prefix tailf; } import iana-crypt-hash { prefix ianach; }
    typedef own { type tailf:md5-digest-string; }
    container c {
      ${Object.entries(TYPES)
        .map(([name, [type]]) => `leaf ${name} { type tailf:${type}; }`)
        .join(' ')}
      leaf login { type ianach:crypt-hash; }
      leaf either { type union { type uint8; type own; } }
      leaf-list many { type own; }
      list pair { key "a b"; leaf a { type own; } leaf b { type own; } leaf v { type own; } }
      leaf note { type string; }
    }`),
};
const typedefs = Object.values(TYPES).map(([type]) => `typedef ${type} { type string; }`);
const parts = deviceModel({ yang: [folderWith(FILES)] });
const withCommon = deviceModel({
  yang: [folderWith(FILES)],
  yangPath: [folderWith({ 'tailf-common.yang': moduleText(typedefs.join(' '), 'tailf-common') })],
});
const c = (content) => `<c xmlns="urn:m">${content}</c>`;
const valueOf = (xml, name) => new RegExp(`<${name}>([^<]*)<`).exec(xml)?.[1];

for (const [title, model] of Object.entries({ without: parts, with: withCommon })) {
  test(`clear text reads back changed, and a stored form does not, ${title} tailf-common`, async (t) => {
    const { connect, device } = startDevice(t, { parts: model });
    const client = await connect();
    const names = [...Object.keys(TYPES), 'login'];
    await client.ok(
      editConfig('running', c(names.map((name) => `<${name}>$0$open sesame</${name}>`).join(''))),
    );
    const stored = await client.config();
    t.false(stored.includes('sesame'));
    t.deepEqual(
      names.map((name) => valueOf(stored, name).slice(0, 3)),
      [...Object.values(TYPES).map(([, id]) => `$${id}$`), '$6$'],
    );
    t.is(valueOf(stored, 'md5'), crypt('md5', 'open sesame', valueOf(stored, 'md5').split('$')[2]));

    const { number } = device.running.head;
    await client.ok(editConfig('running', stored.replace('<c>', '<c xmlns="urn:m">')));
    t.deepEqual([await client.config(), device.running.head.number], [stored, number]);
    await client.ok(editConfig('running', c('<md5>$0$open sesame</md5>')));
    t.not(valueOf(await client.config(), 'md5'), valueOf(stored, 'md5'));
  });
}

test('unions, leaf-lists, keys and text without $0$ are hashed too', async (t) => {
  const client = await startDevice(t, { parts }).connect();
  await client.ok(
    editConfig(
      'running',
      c('<either>a b</either><many>a b</many><pair><a>a b</a><b>a b</b><v>a b</v></pair>'),
    ),
  );
  t.is(
    (await client.config()).replace(/\$1\$[^<]{31}/g, '#'),
    '<c><either>#</either><many>#</many><pair><a>#</a><b>#</b><v>#</v></pair></c>',
  );
  await client.ok(editConfig('running', c('<either>7</either>')));
  t.is(valueOf(await client.config(), 'either'), '7');
});

test("the candidate reads as running will, and the controller's copy keeps the clear text", async (t) => {
  const { connect, simulator, device } = startDevice(t, { parts });
  const client = await connect();
  await client.config();
  await client.transactionId();
  await client.ok(editConfig('candidate', c('<aes>$0$open sesame</aes>')));
  const candidate = await client.config('candidate');
  t.regex(candidate, /<aes>\$8\$/);
  await client.ok('<commit/>');
  await client.transactionId();
  t.deepEqual([await client.config(), await client.config('candidate')], [candidate, candidate]);
  await client.ok('<close-session/>');
  const [controller] = simulator.controllers.all;
  t.is(valueOf(xmlOf(device.schema, controller.copy), 'aes'), '$0$open sesame');
  t.is(controller.drift.length, 1);
});

test('a configuration file and copy-config are hashed, and ned check --write expects that', async (t) => {
  const ned = folderWith(FILES);
  const { port } = await lab(t, { ned, config: fileWith('c.xml', c('<md5>$0$open sesame</md5>')) });
  const client = await connect(t, port);
  t.regex(await client.config(), /^<c><md5>\$1\$/);
  const copy = (content) =>
    `<copy-config><target><running/></target><source><config>${c(content)}</config></source></copy-config>`;
  await client.ok(copy('<aes>$0$open sesame</aes>'));
  t.regex(await client.config(), /^<c><aes>\$8\$/);
  await client.ok(copy('<note>n</note>'));
  const { status, lines, coverage } = await nedCheck(ned, port, '--write');
  t.deepEqual([status, lines.filter((line) => !line.startsWith('warning compile'))], [0, []]);
  t.like(coverage, { reached: coverage.total, restored: true });
});
