import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { connect as connectTls } from 'node:tls';
import test from 'ava';
import { chunked, editConfig, eventually, getConfig, rpc } from '../support/client.js';
import { fileWith } from '../support/files.js';
import { basic, send } from '../support/http.js';
import { connect, netconfOn, serve, sshConnection } from '../support/lab.js';
import { moduleText } from '../support/schemas.js';

const MiB = 2 ** 20;
const MODULE = moduleText(`container c {
  list e { key k; leaf k { type int32; } leaf v { type string; } }
  leaf small { type int8; }
  anydata any;
}`);
const inC = (content) => `<c xmlns="urn:m">${content}</c>`;
const entries = (length, value = '') =>
  Array.from({ length }, (_, k) => `<e><k>${k}</k><v>${value}</v></e>`).join('');
/** Buffers are outside the heap and its cap, so the server says how much they hold when it gets a signal. */
const REPORTER = `process.on('SIGUSR2', () => { gc(); gc(); const { heapUsed, arrayBuffers } = process.memoryUsage();
  console.error('memory', heapUsed + arrayBuffers); }); console.error('pid', process.pid);`;

/** A server that dies if its heap outgrows `megabytes`. */
async function capped(t, megabytes, limits = [], yang = MODULE) {
  const served = await serve(t, {
    args: [
      '--json',
      '--log-level',
      'warn',
      '--yang',
      fileWith('m.yang', yang),
      ...limits.flatMap((each) => ['--limit', each]),
    ],
    env: {
      NODE_OPTIONS: `--max-old-space-size=${megabytes} --expose-gc --require "${fileWith('reporter.cjs', REPORTER)}"`,
    },
  });
  const ca = readFileSync(join(served.state, 'tls_cert.pem'));
  const client = await connect(t, served.port);
  const http = (method, path, body?) =>
    send(served.ready.httpUrl, { method, path, ca, headers: basic('admin:admin') }, body);
  const memory = async () => {
    const seen = served.stderr.length;
    const report = () => /memory (\d+)\n/.exec(served.stderr.slice(seen));
    process.kill(Number(/pid (\d+)/.exec(served.stderr)[1]), 'SIGUSR2');
    await eventually(report);
    return Number(report()[1]);
  };
  const refusalOf = async (operation) =>
    (await client.rpc(operation))?.value('error-message') ?? served.stderr;
  const pipeline = (request, count) => {
    const socket = connectTls({ host: '127.0.0.1', port: Number(new URL(served.ready.httpUrl).port), ca });
    t.teardown(() => socket.destroy());
    socket.write(
      `${request} HTTP/1.1\r\nhost: 127.0.0.1\r\nauthorization: ${basic('admin:admin').authorization}\r\n\r\n`.repeat(
        count,
      ),
    );
    return socket.on('error', () => undefined);
  };
  return { port: served.port, client, http, memory, refusalOf, pipeline };
}

test.serial('a message past a limit is refused within a small heap, and the session goes on', async (t) => {
  const { client, refusalOf } = await capped(t, 256, ['message-size=24MiB', 'config-nodes=1000000']);
  const attributes = Array.from({ length: 500_000 }, (_, index) => ` a${index}=""`).join('');
  const cases = [
    ['message-nodes', `<get><filter>${'<a/>'.repeat(4e6)}</filter></get>`],
    ['message-nodes', `<get>${'a<?b?>'.repeat(2e6)}</get>`],
    ['config-nodes', editConfig('running', inC('<e><k>1</k></e>'.repeat(1e6)))],
    ['attributes', `<get${attributes}/>`],
    ['nesting', '<a>'.repeat(1e6)],
    ['message-size', `<get>${'\r'.repeat(25 * MiB)}</get>`],
  ];
  for (const [limit, operation] of cases) t.regex(await refusalOf(operation), new RegExp(`--limit ${limit}`));
  t.is(await client.config(), '');
});

test.serial('anydata cannot multiply a namespace by the elements that use it', async (t) => {
  const { refusalOf } = await capped(t, 256, ['message-size=24MiB']);
  const any = `<any xmlns:p="urn:${'x'.repeat(100_000)}">${'<p:a/>'.repeat(100_000)}</any>`;
  t.regex(await refusalOf(editConfig('running', inC(any))), /--limit message-size/);
});

test.serial('a body past a limit is refused within a small heap', async (t) => {
  const { http } = await capped(t, 192, ['body-size=32MiB', 'body-nodes=200000']);
  const cases = [
    ['json-values', '/api/running/c', `[${'0,'.repeat(11e6)}0]`],
    ['json-values', '/api/running/c', `[${' '.repeat(11e6)}]`],
    ['json-values', '/control/v1/rollback', `[${'[],'.repeat(6e6)}0]`],
    ['body-nodes', '/api/running/c', '<a/>'.repeat(4e6)],
    ['nesting', '/api/running/c', '['.repeat(1e6)],
  ];
  for (const [limit, path, body] of cases) {
    const answer = await http('POST', path, body);
    t.regex(answer.text, new RegExp(`--limit ${limit}`));
    t.true([400, 413].includes(answer.code));
  }
  t.is((await http('GET', '/api/running')).code, 200);
});

test.serial('costly filters are refused by the default limits within a small heap', async (t) => {
  const { client, refusalOf } = await capped(t, 128);
  await client.ok(editConfig('running', inC(entries(3000, 'x'.repeat(200)))));
  for (const select of [
    '//*[count(//*[count(//*) > 0]) > 0]',
    '//*/following::*',
    `/c[concat(${Array(900).fill('.').join()})]`,
    "//e[re-match(v, '((x{0,999}){0,999}){0,999}y')]",
  ]) {
    t.regex(
      await refusalOf(getConfig('running', `<filter type="xpath" select="${select}"/>`)),
      /--limit \w+-steps/,
    );
  }
});

test.serial('the deepest nesting that can be set has room on the stack', async (t) => {
  const nested = (start, middle, end) => start.repeat(495) + middle + end.repeat(495);
  const yang = moduleText(
    `anydata any; ${nested('container c {', 'leaf a { type int8; must "//a"; }', '}')}`,
  );
  const { client, http } = await capped(t, 128, ['nesting=500'], yang);
  const deep = nested('<c xmlns="urn:m">', '<a>1</a>', '</c>');
  await client.ok(editConfig('candidate', `${deep}<any xmlns="urn:m">${deep}</any>`), '<commit/>');
  for (const filter of [`<filter>${deep}</filter>`, '<filter type="xpath" select="//a[string(/)]"/>']) {
    t.is((await client.rpc(getConfig('running', filter))).value('a'), '1');
  }
  t.is((await http('PATCH', '/api/running/c', nested('{"c":', '{"a":2}', '}'))).code, 204);
  t.is((await http('PATCH', '/api/running/c', deep)).code, 204);
  for (const path of ['/api/running?deep', '/control/v1/diff', '/control/v1/history']) {
    t.is((await http('GET', path)).code, 200, path);
  }
  await client.ok(editConfig('running', '<c xmlns="urn:m" nc:operation="delete"/>'));
});

test.serial('clients that stop reading cost little, and hold up nobody', async (t) => {
  const { port, client, http, memory, pipeline } = await capped(t, 192, ['replay=50']);
  await client.ok(editConfig('running', inC(entries(4000, 'x'.repeat(8000)))));
  const before = await memory();

  // One stops at the SSH window. The other offers a huge window, and stops reading from its socket.
  const [polite, connection] = [await connect(t, port), await sshConnection(t, port)];
  const deaf = await netconfOn(connection);
  const subscriber = await connect(t, port);
  await subscriber.ok('<create-subscription xmlns="urn:ietf:params:xml:ns:netconf:notification:1.0"/>');
  for (const { link } of [polite, subscriber]) link.pause();
  connection._protocol.channelWindowAdjust(deaf.link.outgoing.id, 2 ** 30);
  connection._sock.pause();
  for (const each of [polite, deaf, subscriber]) {
    each.write(chunked(rpc(getConfig('running'))).repeat(200_000));
  }
  for (let count = 0; count < 3; count++) pipeline('GET /api/running?deep', 2000).pause();

  for (let value = 0; value < 100; value++) {
    await client.ok(editConfig('running', inC(`<small>${value}</small>`)));
    if (value % 10 === 0) {
      t.regex((await http('GET', '/api/running/c/small')).text, new RegExp(`\\b${value}\\b`));
    }
  }
  // One whole reply would take more, and these clients have asked for 600,000.
  const growth = (await memory()) - before;
  t.true(growth < 30 * MiB, `it grew by ${growth} bytes`);
});

test.serial('pipelined HTTPS requests are answered in order, as far as the limit', async (t) => {
  const { pipeline } = await capped(t, 128, ['queued-requests=5']);
  const replies = await text(pipeline('GET /api', 10));
  t.deepEqual(replies.match(/(?<=HTTP\/1.1 )\d+/g).map(Number), [...Array(6).fill(200), 429]);
  t.regex(replies, /--limit queued-requests/);
});
