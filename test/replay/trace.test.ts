import { readFileSync } from 'node:fs';
import test from 'ava';
import { extractConfig } from '../../src/replay/extract.js';
import { readTrace } from '../../src/replay/trace/trace.js';
import { fileWith, folderWith } from '../support/files.js';
import { exchange, hello, record, reply, rpc } from '../support/traces.js';

const read = (text, options = {}, warnings = []) =>
  readTrace(fileWith('netconf-d.trace', text), options, (words) => warnings.push(words));
const pairs = ({ sessions }) =>
  sessions.map(({ id, exchanges }) => [id, ...exchanges.map((each) => [each.request, each.reply?.text])]);
const chunk = (text) => `\n#${Buffer.byteLength(text)}\n${text}`;
const [GET, DATA] = [rpc(1, '<get/>'), reply(1, '<data><a>é\n##\n#3\nx</a></data>')];

test('pipelined requests are paired by session and message-id, in any encoding', (t) => {
  const text =
    record('out', 5, GET) +
    record('out', 5, rpc(2, '<commit/>')) +
    exchange(6, 1, '<get/>', '<data/>') +
    record('in', 5, 'SSH keepalive') +
    record('in', 5, DATA) +
    record('in', 5, reply(2, '<ok/>'));
  const crlf = text.replaceAll('\n', '\r\n');
  for (const saved of [text, crlf, Buffer.from(`\ufeff${crlf}`, 'utf16le')]) {
    t.deepEqual(pairs(read(saved)), [
      ['5', [GET, DATA], [rpc(2, '<commit/>'), reply(2, '<ok/>')]],
      ['6', [GET, reply(1, '<data/>')]],
    ]);
  }
});

test('a raw trace joins the pieces of a message, and an id that is given out again is a new session', (t) => {
  const framed = `${chunk(DATA.slice(0, 30))}${chunk(DATA.slice(30))}\n##\n`;
  const session = (base, ...pieces) =>
    record('out', undefined, `${hello('1.1')}\nEOM`) +
    record('in', undefined, `${hello(base, 5)}]]>]]>`) +
    record('out', 5, GET.slice(0, 9)) +
    record('out', 5, GET.slice(9)) +
    record('out', 5, 'EOM') +
    pieces.map((piece) => record('in', 5, piece)).join('');
  const trace = read(session('1.1', framed.slice(0, 50), framed.slice(50)) + session('1.0', `${DATA}]]>]]>`));
  t.is(trace.format, 'raw');
  t.deepEqual(pairs(trace), [
    ['5', [GET, DATA]],
    ['5', [GET, DATA]],
  ]);
  t.deepEqual(trace.sessions[1].hellos.server, ['urn:ietf:params:netconf:base:1.0']);
});

test('a trace that is cut short is refused, unless a part is asked for', (t) => {
  const text = exchange(1, 1, '<get/>', '<data/>') + exchange(1, 2, '<get/>', '<data/>').slice(0, -20);
  t.throws(() => read(text), { message: /trace:\d+: the trace is cut short/ });
  const warnings = [];
  t.is(read(text, { partial: true }, warnings).sessions[0].exchanges.length, 2);
  t.regex(warnings.join('\n'), /cut short inside.*\n.*no reply to 1 request/);
});

test('a file of another kind is named for what it is', (t) => {
  t.throws(() => read('>> 3-Mar-2026::09:00:00.001 CLI CONNECT\n'), { message: /CLI or generic NED/ });
  t.throws(() => read('3-Mar-2026::09:00:00.001 **< sess:9 read:\n'), { message: /northbound/ });
  t.throws(() => read('<config/>'), { message: /not a NETCONF trace/ });
  t.throws(() => read(''), { message: /is empty/ });
  t.throws(() => read(record('out', 1, rpc(1, '<get>'))), { message: /not well-formed/ });
});

test('of several devices, one must be chosen', (t) => {
  const text = record('out', 1, GET, 'a') + record('out', 2, GET, 'b');
  t.throws(() => read(text), { message: /--device: a, b/ });
  t.deepEqual(pairs(read(text, { device: 'b' })), [['2', [GET, undefined]]]);
});

test('the extract skips a partial read, and keeps the prefixes that values use', (t) => {
  const get = (filter) => `<get-config><source><running/></source><filter>${filter}</filter></get-config>`;
  const partial = exchange(1, 1, get('<c><x/></c>'), '<data/>');
  const full = exchange(1, 2, get('<c/>'), '<data xmlns:p="urn:p"><c xmlns="urn:m">p:x &amp; y</c></data>');
  t.throws(() => extractConfig(read(partial), folderWith(), t.fail), { message: /no full configuration/ });
  const { config } = extractConfig(read(partial + full), folderWith(), t.fail);
  t.regex(readFileSync(config, 'utf8'), /<c xmlns="urn:m" xmlns:p="urn:p">p:x &amp; y<\/c>/);
});

test('spaces at the end of every line do not hide the framing', (t) => {
  const text = record('out', 5, `${GET}\nEOM`) + record('in', 5, `${chunk(DATA)}\n##\n`);
  t.deepEqual(pairs(read(text.replaceAll('\n', '  \n'))), [['5', [GET, DATA]]]);
});
