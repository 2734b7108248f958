// In each test the client waits for its error with the request unfinished, so a late refusal never comes.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect as connectTls } from 'node:tls';
import test from 'ava';
import { RequestShare } from '../../src/common/request-memory.js';
import { chunk, eventually, NC, rpc } from '../support/client.js';
import { startDevice } from '../support/device.js';
import { api, basic } from '../support/http.js';
import { lab } from '../support/lab.js';
import { withLimits } from '../support/limits.js';

const START = `<rpc xmlns="${NC}" message-id="7">`;
const ATTRIBUTES = `<a${Array.from({ length: 11 }, (_, index) => ` a${index}=""`).join('')} `;
/** Just more than the part of a request that does not count. */
const LARGE = `<!--${'x'.repeat(270_000)}-->`;

async function nextReplyIsForNextRequest(t, client) {
  client.send(rpc('<commit/>', 8));
  const reply = await client.receive();
  t.deepEqual([reply.attributes['message-id'], reply.children[0].name], ['8', 'ok']);
}

for (const version of ['1.0', '1.1']) {
  const syntaxError = version === '1.1' ? 'malformed-message' : 'operation-failed';
  for (const [limit, value, content, tag] of [
    ['message-size', '1KiB', ' '.repeat(1024), 'too-big'],
    ['message-nodes', '100', `<get><filter>${'<a/>'.repeat(101)}`, 'too-big'],
    ['config-nodes', '100', `<edit-config><config>${'<a/>'.repeat(101)}`, 'too-big'],
    ['nesting', '32', '<a>'.repeat(33), syntaxError],
    ['attributes', '10', ATTRIBUTES, syntaxError],
  ]) {
    test.serial(`base:${version} refuses a message once, as it passes ${limit}`, async (t) => {
      const client = await startDevice(t).connect(version);
      withLimits(t, { [limit]: value });
      client.write(version === '1.1' ? chunk(START + content) : START + content);
      const reply = await client.receive();
      t.deepEqual([reply.attributes['message-id'], reply.value('error-tag')], ['7', tag]);
      t.regex(reply.value('error-message'), new RegExp(`--limit ${limit}`));
      client.send(`${content}</rpc>`);
      await nextReplyIsForNextRequest(t, client);
    });
  }
}

for (const [when, [writes, id, sent]] of Object.entries({
  'with nothing after it': [['\n#5000\n'], undefined, 0],
  'after the start tag': [[chunk(START), '\n#5000\n'], '7', 0],
  'with the start tag': [[`\n#5000\n${START}`], '7', START.length],
  'just before the start tag': [['\n#5000\n', START], '7', START.length],
})) {
  test.serial(`a chunk header that announces too much, ${when}, gets one too-big`, async (t) => {
    const client = await startDevice(t).connect();
    withLimits(t, { 'message-size': '1KiB' });
    for (const bytes of writes) client.write(bytes);
    const reply = await client.receive();
    t.deepEqual([reply.attributes['message-id'], reply.value('error-tag')], [id, 'too-big']);
    client.write(`${' '.repeat(5000 - sent)}\n##\n`);
    await nextReplyIsForNextRequest(t, client);
  });
}

test.serial('a message of exactly the limit is taken', async (t) => {
  const client = await startDevice(t).connect();
  withLimits(t, { 'message-size': '1KiB' });
  for (const bytes of ['\n#1024', '\n', rpc('<commit/>').padEnd(1024), '\n##\n']) client.write(bytes);
  t.truthy((await client.receive()).one('ok'));
});

test.serial('#4000000000 gets too-big, also if the input ends there', async (t) => {
  const client = await startDevice(t).connect();
  client.write('\n#4000000000\n');
  client.endInput();
  t.is((await client.receive()).value('error-tag'), 'too-big');
  t.is(await client.receive(), undefined);
});

test.serial('broken framing in a refused message ends the session with no second reply', async (t) => {
  const client = await startDevice(t).connect();
  withLimits(t, { nesting: '32' });
  client.write(`${chunk(START + '<a>'.repeat(33))}nonsense`);
  t.regex((await client.receive()).value('error-message'), /--limit nesting/);
  t.is(await client.receive(), undefined);
});

for (const [limit, value, path, content, status] of [
  ['body-size', '1KiB', '/api/running', ' '.repeat(1025), 413],
  ['body-nodes', '100', '/api/running', `<?xml version="1.0"?>${'<a/>'.repeat(101)}`, 413],
  ['json-values', '100', '/api/running', `[${'0,'.repeat(101)}`, 413],
  ['json-values', '100', '/control/v1/rollback', `[${'0,'.repeat(101)}`, 400],
  ['nesting', '32', '/api/running', '['.repeat(33), 400],
  ['nesting', '32', '/api/running', '<a>'.repeat(33), 400],
  ['attributes', '10', '/api/running', ATTRIBUTES, 400],
  ['request-stall', '1s', '/api/running', LARGE, 408],
]) {
  const title = `${path} refuses a body that begins with "${content[0]}" as it passes ${limit}`;
  test.serial(`${title}, and the connection goes on`, async (t) => {
    const { httpUrl, state } = await lab(t, { empty: true });
    withLimits(t, { [limit]: value });
    const ca = readFileSync(join(state, 'tls_cert.pem'));
    const socket = connectTls({ host: '127.0.0.1', port: Number(new URL(httpUrl).port), ca });
    t.teardown(() => socket.destroy());
    let received = '';
    socket.on('data', (data) => (received += data));
    await once(socket, 'secureConnect');
    const headers = `HTTP/1.1\r\nhost: 127.0.0.1\r\nauthorization: ${basic('admin:admin').authorization}\r\n`;
    const piece = (text) => `${text.length.toString(16)}\r\n${text}\r\n`;
    socket.write(`POST ${path} ${headers}transfer-encoding: chunked\r\n\r\n${piece(content)}`);
    await eventually(() => received.includes(`--limit ${limit}`));
    socket.write(`${piece(' '.repeat(1e6))}${piece('')}GET /healthz ${headers}\r\n`);
    await eventually(() => received.includes('"ok"'));
    t.deepEqual(received.match(/(?<=HTTP\/1.1 )\d+/g), [String(status), '200']);
  });
}

/** Leaves no room for a large request, until the share that it gives is released. */
async function takeAllRoom(t, limits?) {
  withLimits(t, { 'total-request-size': '1KiB', ...limits });
  const share = new RequestShare();
  t.teardown(() => share.release());
  await share.grow(LARGE.length);
  return share;
}

test.serial('large requests take turns, and a small one does not wait for them', async (t) => {
  const { connect } = startDevice(t);
  const [small, ...large] = await Promise.all(Array.from({ length: 3 }, () => connect()));
  const share = await takeAllRoom(t);
  const order = [];
  const answered = large.map((client) => client.ok(`${LARGE}<commit/>`).then(() => order.push('large')));
  for (let count = 0; count < 20; count++) await small.ok('<commit/>');
  order.push('small');
  share.release();
  await Promise.all(answered);
  t.deepEqual(order, ['small', 'large', 'large']);
});

test.serial('a request that waits too long for room is refused, and passes once there is room', async (t) => {
  const client = await startDevice(t).connect();
  const { http } = await api(t, { empty: true });
  const reset = () => http('POST', '/control/v1/reset', '{}'.padEnd(LARGE.length));
  const share = await takeAllRoom(t, { 'request-wait': '1s' });
  const [refusal, response] = await Promise.all([client.rpc(`${LARGE}<commit/>`), reset()]);
  t.deepEqual([refusal.value('error-tag'), response.code], ['resource-denied', 503]);
  for (const text of [refusal.xml, response.text]) t.regex(text, /--limit total-request-size/);
  share.release();
  await client.ok(`${LARGE}<commit/>`);
  t.is((await reset()).code, 200);
});

test.serial('a message that stalls is refused and loses its room, and its session goes on', async (t) => {
  const { connect } = startDevice(t);
  const [stalled, other] = [await connect(), await connect()];
  withLimits(t, { 'total-request-size': '1KiB', 'request-stall': '1s' });
  stalled.write(chunk(START + LARGE));
  const reply = await stalled.receive();
  t.deepEqual([reply.attributes['message-id'], reply.value('error-tag')], ['7', 'resource-denied']);
  t.regex(reply.value('error-message'), /--limit request-stall/);
  await other.ok(`${LARGE}<commit/>`);
  stalled.send('<commit/></rpc>');
  await nextReplyIsForNextRequest(t, stalled);
});
