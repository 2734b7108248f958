import test from 'ava';
import { WriteTest } from '../../src/ned/check/write-test.js';
import { ConnectionError, RemoteError } from '../../src/netconf/client/errors.js';
import { inSession } from '../../src/ssh/client.js';
import { editConfig, eventually } from '../support/client.js';
import { fileWith, folderWith } from '../support/files.js';
import { connect, lab } from '../support/lab.js';
import { reportIn } from '../support/ned.js';
import { ignore, moduleText, schemaOfFiles } from '../support/schemas.js';

const NED = {
  'm.yang': moduleText(
    'leaf motto { type string; } list item { key id; leaf id { type string; } leaf size { type uint8; } }',
  ),
};
const DEVICE = { ...NED, 'own.yang': moduleText('leaf stamp { type uint32; }', 'own') };

/** Writes to a device with habits that no fault gives the simulator: `onEdit` stands between the two. */
async function writeThrough(t, onEdit, beforeSession = ignore, setup = {}) {
  const { ned = NED, device = DEVICE, request: intercepted = '<edit-config', ...settings } = setup;
  const { port } = await lab(t, { yang: [folderWith(device)], transactionMode: 'running-only', ...settings });
  const other = await connect(t, port);
  const endpoint = { host: '127.0.0.1', port, user: 'admin', password: 'admin', timeout: 120_000 };
  const schemas = { ned: schemaOfFiles(ned), device: schemaOfFiles(device), modules: new Set(['m']) };
  const options = { seed: 1, validate: true, signal: new AbortController().signal, onProgress: ignore };
  let [edits, sessions] = [0, 0];
  const result = await new WriteTest(schemas, options).run(async (work) => {
    await beforeSession(++sessions, other);
    await inSession(endpoint, ignore, (client) => {
      const send = client.rpc.bind(client);
      client.rpc = (request, data) =>
        request.startsWith(intercepted) ? onEdit(request, send, ++edits) : send(request, data);
      return work(client);
    });
  });
  return { ...reportIn(JSON.stringify(result)), left: await other.config() };
}

test('a value that reads back otherwise is an error, and its node is not reached', async (t) => {
  const { coverage, lines, left } = await writeThrough(t, (edit, send) =>
    send(edit.replace(/<size>\d+/, '<size>0')),
  );
  t.like(coverage, { total: 4, reached: 3, restored: true });
  t.is(lines[0], 'warning unreached /m:item/size: it does not read back as it was written');
  t.regex(lines[1], /^error read-back \/m:item\[id='.*'\]\/size: .*changed from "\d+" to "0" by the device$/);
  t.is(left, '');
});

test('a change on which the device insists is reported, and does not end the check', async (t) => {
  const stamped = (edit, send, n) =>
    send(
      edit
        .replace(/<stamp[^>]*(?:\/>|>\d+<\/stamp>)/, '')
        .replace('</config>', `<stamp xmlns="urn:own">${n}</stamp>$&`),
    );
  const { coverage, lines, left } = await writeThrough(t, stamped);
  t.like(coverage, { reached: 4, restored: false, stopped: undefined });
  t.deepEqual(
    lines.map((line) => line.split(': ')[0]),
    ['error side-effect /own:stamp', 'error remainder /own:stamp'],
  );
  t.regex(left, /^<stamp>\d+<\/stamp>$/);
});

test('a write that cannot be undone ends the check, and is named', async (t) => {
  const { coverage, lines, left } = await writeThrough(t, (edit, send, n) =>
    n === 1 ? send(edit) : Promise.reject(new RemoteError('operation-failed', 'never')),
  );
  t.like(coverage, {
    writes: 1,
    restored: false,
    stopped: 'a write cannot be undone: operation-failed: never',
  });
  t.regex(lines[0], /^error remainder \/m:motto: set to /);
  t.regex(left, /^<motto>/);
});

test('a node that ends the session hides no other', async (t) => {
  const { coverage, lines } = await writeThrough(t, (edit, send) =>
    edit.includes('<motto') ? Promise.reject(new ConnectionError('it closed the connection')) : send(edit),
  );
  t.like(coverage, { reached: 3, restored: true, stopped: undefined });
  t.deepEqual(lines, ['warning unreached /m:motto: writing it ends the session: it closed the connection']);
});

const dropAfterFirst = async (edit, send, n) => {
  const reply = await send(edit);
  if (n === 1) throw new ConnectionError('it closed the connection');
  return reply;
};

test('what another writer does while the connection is down is kept, or else named', async (t) => {
  const theirs = editConfig(
    'running',
    '<motto xmlns="urn:m">theirs</motto><item xmlns="urn:m"><id>theirs</id></item>',
  );
  const { lines, left } = await writeThrough(t, dropAfterFirst, (session, other) =>
    session === 2 ? eventually(async () => (await other.outcome(theirs)) === 'ok') : undefined,
  );
  t.regex(
    lines[0],
    /^error side-effect \/m:motto: changed from .* to "theirs" by the device or another writer/,
  );
  t.deepEqual(lines.slice(1), ["error remainder /m:item[id='theirs']: created since the start, and left so"]);
  t.is(left, '<item><id>theirs</id></item>');
});

test('a device that never comes back has what may be left on it named', async (t) => {
  const { coverage, lines } = await writeThrough(t, dropAfterFirst, (session) => {
    if (session > 1) throw new ConnectionError('connection refused');
  });
  t.like(coverage, { writes: 1, restored: false, stopped: 'connection refused' });
  t.regex(lines[0], /^error remainder \/m:motto: may still be set to /);
});

const bothSides = (body) => {
  const files = { 'm.yang': moduleText(body) };
  return { ned: files, device: files };
};

test('an undo whose confirming commit is refused is done again, since the device takes it back', async (t) => {
  const { coverage, left } = await writeThrough(
    t,
    (commit, send, n) => (n === 2 ? Promise.reject(new RemoteError('in-use', 'busy')) : send(commit)),
    ignore,
    { ...bothSides('leaf motto { type string; }'), request: '<commit/>', transactionMode: 'lock-candidate' },
  );
  t.like(coverage, { reached: 1, restored: true, stopped: undefined });
  t.is(left, '');
});

test('the loss of a leaf-list value is seen, though it is one of the defaults', async (t) => {
  const drop =
    '<tag xmlns="urn:own" xmlns:nc="urn:ietf:params:xml:ns:netconf:base:1.0" nc:operation="remove">p</tag>';
  const { lines, left } = await writeThrough(
    t,
    (edit, send, n) => send(n === 1 ? edit.replace('</config>', `${drop}$&`) : edit),
    ignore,
    {
      device: {
        ...NED,
        'own.yang': moduleText('leaf-list tag { type string; default p; default q; }', 'own'),
      },
      config: fileWith('c.xml', '<tag xmlns="urn:own">p</tag>'),
    },
  );
  t.deepEqual(lines, ["error side-effect /own:tag[.='p']: deleted by the device, after a write of /m:motto"]);
  t.is(left, '<tag>p</tag>');
});

test('a secret is not displaced, even if the NED lacks it', async (t) => {
  const { ned } = bothSides('choice login { leaf open { type empty; } } leaf motto { type string; }');
  const own = moduleText('import m { prefix o; } augment /o:login { leaf password { type string; } }', 'own');
  const { lines } = await writeThrough(
    t,
    (edit, send) => {
      t.notRegex(edit, /<open|<password/);
      return send(edit);
    },
    ignore,
    {
      ned,
      device: { ...ned, 'own.yang': own },
      config: fileWith('c.xml', '<password xmlns="urn:own">s</password>'),
    },
  );
  t.deepEqual(lines, ['warning unreached /m:open: writing it would overwrite a secret']);
});

test('a secret that is set is named as the reason for not reaching it', async (t) => {
  const { lines } = await writeThrough(t, (edit, send) => send(edit), ignore, {
    ...bothSides('leaf password { type string; } leaf motto { type string; }'),
    config: fileWith('c.xml', '<password xmlns="urn:m">s</password>'),
  });
  t.deepEqual(lines, ['warning unreached /m:password: writing it would overwrite a secret']);
});
