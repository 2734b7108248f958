import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { chunk, chunked, eventually, hello, rpc } from '../support/client.js';
import { strictLog } from '../support/device.js';
import { fileWith, folderWith, model } from '../support/files.js';
import { connect, lab, netconfOn, sshConnection } from '../support/lab.js';

const yang = [model('wire-cases')];

test("each session's bytes are in a private file, as they crossed the wire, with times", async (t) => {
  const trace = join(folderWith(), 'new');
  const { port } = await lab(t, { yang, trace });
  const client = await connect(t, port);
  await connect(t, port);
  const request = `${chunk(rpc('<close-session/>').slice(0, 9))}${chunk(rpc('<close-session/>').slice(9))}\n##\n`;
  client.write(request);
  const reply = await client.receive();
  await client.ended;

  const names = readdirSync(trace).sort();
  t.deepEqual(
    names.map((name) => name.replace(/-\d{8}T[\d.]+Z/, '')),
    ['vtc-1-session-1.trace', 'vtc-1-session-2.trace'],
  );
  t.is(statSync(join(trace, names[0])).mode & 0o077, 0);
  const [, ...parts] = readFileSync(join(trace, names[0]), 'utf8').split(
    /(?:^|\n)(----|>>>>|<<<<) .*\d{4}-\d\d-\d\dT[\d:.]+Z\n/,
  );
  const sent = (mark) => parts.filter((_, index) => parts[index - 1] === mark).join('');
  t.is(sent('>>>>'), hello('1.1') + request);
  t.is(sent('<<<<'), `${client.serverHello.xml}]]>]]>${chunk(reply.xml)}\n##\n`);
});

test('a folder that cannot be made stops the start, and one that goes away stops only the trace', async (t) => {
  await t.throwsAsync(lab(t, { yang, trace: fileWith('file', '') }), {
    message: /cannot be made a folder for traces/,
  });
  const [trace, warnings] = [folderWith(), []];
  const { port } = await lab(t, {
    yang,
    trace,
    log: { ...strictLog(t), warn: (_, message) => warnings.push(message) },
  });
  rmSync(trace, { recursive: true });
  t.is(await (await connect(t, port)).outcome('<commit/>'), 'ok');
  t.deepEqual(warnings, ['a trace is cut short']);
});

for (const [ending, [first, end]] of Object.entries({
  'the channel closes': ['<get/>', (client) => client.link.close()],
  'the connection ends': ['<get/>', (_, connection) => connection.end()],
  'the first of them closes the session': ['<close-session/>', () => undefined],
})) {
  test(`requests that are never read, since ${ending}, are in the trace`, async (t) => {
    const trace = folderWith();
    const connection = await sshConnection(t, (await lab(t, { yang, trace })).port);
    const client = await netconfOn(connection);
    const requests = [first, ...new Array(20).fill('<get/>')].map((each, id) => chunked(rpc(each, id)));
    for (const request of requests) client.link._write(Buffer.from(request), null, () => undefined);
    end(client, connection);
    const text = () => readFileSync(join(trace, readdirSync(trace)[0]), 'utf8');
    await eventually(() => text().includes('---- closed') && text().includes(requests.at(-1)));
    t.deepEqual(
      requests.filter((request) => !text().includes(request)),
      [],
    );
  });
}
