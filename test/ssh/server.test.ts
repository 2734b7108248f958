import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createConnection } from 'node:net';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import test from 'ava';
import ssh2 from 'ssh2';
import { chunked, confirmedCommit, editConfig, eventually, getConfig, lock, rpc } from '../support/client.js';
import { strictLog, top } from '../support/device.js';
import { fileWith, model } from '../support/files.js';
import { connect, lab, netconfOn, sshConnection } from '../support/lab.js';

const small = (t, options = {}) => lab(t, { yang: [model('wire-cases')], ...options });
const REFUSED = { message: /authentication methods failed/ };

test('each host key algorithm gives the key with the printed fingerprint, and fetching it is not an error', async (t) => {
  const { port, fingerprints } = await small(t, { log: { ...strictLog(t), warn: strictLog(t).error } });
  for (const algorithm of ['ssh-ed25519', 'rsa-sha2-512', 'rsa-sha2-256', 'ssh-rsa']) {
    let md5;
    const hostVerifier = (key) => !(md5 = createHash('md5').update(key).digest('hex').match(/../g).join(':'));
    await t.throwsAsync(
      sshConnection(t, port, { algorithms: { serverHostKey: [algorithm] }, hostVerifier }),
      { message: /verification/ },
    );
    t.is(
      md5,
      fingerprints.find((each) => each.algorithm === (algorithm.includes('rsa') ? 'ssh-rsa' : algorithm)).md5,
    );
  }
  await t.throwsAsync(sshConnection(t, port, { algorithms: { serverHostKey: ['ecdsa-sha2-nistp256'] } }));
});

test('a client with only old algorithms, which prefers group exchange, gets in', async (t) => {
  const algorithms = {
    kex: ['diffie-hellman-group-exchange-sha256', 'diffie-hellman-group14-sha1'],
    serverHostKey: ['ssh-rsa'],
    cipher: ['aes128-ctr'],
    hmac: ['hmac-sha1'],
  };
  t.is(await (await connect(t, (await small(t)).port, { algorithms })).outcome('<commit/>'), 'ok');
});

test('password and keyboard-interactive take the right login only', async (t) => {
  const { port } = await small(t, { password: 'pässword' });
  const byPrompt = (username, answer) => ({
    authHandler: [{ type: 'keyboard-interactive', username, prompt: (...args) => args.at(-1)([answer]) }],
  });
  await t.notThrowsAsync(connect(t, port, { password: 'pässword' }));
  await t.notThrowsAsync(connect(t, port, byPrompt('admin', 'pässword')));
  for (const wrong of [
    { password: 'admin' },
    { username: 'root', password: 'pässword' },
    byPrompt('admin', ''),
    byPrompt('root', 'pässword'),
  ]) {
    await t.throwsAsync(connect(t, port, wrong), REFUSED);
  }
});

test('six wrong passwords end the connection', async (t) => {
  const attempts = ['1', '2', '3', '4', '5', '6', 'admin'].map((password) => ({
    type: 'password',
    username: 'admin',
    password,
  }));
  const connection = new ssh2.Client().on('ready', () => t.fail('logged in'));
  connection.connect({
    host: '127.0.0.1',
    port: (await small(t)).port,
    username: 'admin',
    authHandler: attempts,
  });
  await once(connection, 'close');
  t.pass();
});

test('a public key gets in if it is authorized and its signature holds', async (t) => {
  const [rsa, ecdsa, stranger] = [
    ['rsa', 2048],
    ['ecdsa', 256],
    ['ecdsa', 256],
  ].map(([type, bits]) => ssh2.utils.generateKeyPairSync(type, { bits }));
  const { port } = await small(t, {
    authorizedKeys: fileWith('keys', `# lab\n${rsa.public} a comment\n\n${ecdsa.public}\n`),
  });
  const withKey = (key, username = 'admin') =>
    connect(t, port, { username, authHandler: [{ type: 'publickey', username, key }] });
  await t.notThrowsAsync(withKey(rsa.private));
  await t.notThrowsAsync(withKey(ecdsa.private));
  await t.throwsAsync(withKey(stranger.private), REFUSED);
  await t.throwsAsync(withKey(ecdsa.private, 'root'), REFUSED);
  const forged = Object.assign(ssh2.utils.parseKey(stranger.private), {
    getPublicSSH: () => ssh2.utils.parseKey(ecdsa.public).getPublicSSH(),
  });
  await t.throwsAsync(withKey(forged), REFUSED);
});

test('a bad line of authorized keys is named', async (t) => {
  await t.throwsAsync(small(t, { authorizedKeys: fileWith('keys', '\nfrom="192.0.2.1" ssh-rsa AAAA\n') }), {
    message: /keys:2: expected a public key/,
  });
});

test('there is no shell, command, file transfer or forwarding', async (t) => {
  const { port } = await small(t);
  const connection = await sshConnection(t, port);
  const attempts = {
    shell: [],
    exec: ['id'],
    sftp: [],
    subsys: ['other'],
    forwardIn: ['127.0.0.1', 0],
    forwardOut: ['127.0.0.1', 1, '127.0.0.1', port],
  };
  for (const [method, args] of Object.entries(attempts)) {
    await t.throwsAsync(promisify(connection[method]).apply(connection, args), undefined, method);
  }
  t.is(await (await netconfOn(connection)).outcome('<commit/>'), 'ok');
});

test('one connection carries several independent sessions', async (t) => {
  const connection = await sshConnection(t, (await small(t)).port, {
    keepaliveInterval: 20,
    keepaliveCountMax: 1e6,
  });
  const [a, b] = await Promise.all([netconfOn(connection), netconfOn(connection, '1.0')]);
  await a.ok(lock('running'));
  t.is(await b.outcome(lock('running')), 'lock-denied');
  await a.ok('<close-session/>');
  await a.ended;
  t.is(await b.outcome(lock('running')), 'ok');
});

for (const [ending, end] of Object.entries({
  'a closed channel': (client) => client.link.close(),
  'a disconnect': (_, connection) => connection.end(),
  'a reset connection': (_, connection) => connection._sock.resetAndDestroy(),
})) {
  test(`${ending} frees the locks and reverts the commit, even in the middle of a reply`, async (t) => {
    const { port } = await small(t);
    const connection = await sshConnection(t, port);
    const [client, other] = [await netconfOn(connection), await connect(t, port)];
    await client.ok(
      lock('running'),
      editConfig('candidate', top(`<note>${'x'.repeat(3_000_000)}</note>`)),
      confirmedCommit(),
    );
    client.link.pause();
    for (let n = 0; n < 4; n++) client.send(rpc(getConfig('running')));
    await eventually(() => client.link.readableLength > 0);
    t.is(await other.outcome(lock('running')), 'lock-denied');
    end(client, connection);
    await eventually(async () => (await other.outcome(lock('running'))) === 'ok');
    t.is(await other.config(), '');
  });
}

test('a peer that speaks no SSH disturbs nobody', async (t) => {
  const { port } = await small(t);
  const client = await connect(t, port);
  for (const bytes of ['GET / HTTP/1.1\r\n\r\n', `SSH-2.0-x\r\n${'\xff'.repeat(100)}`, '']) {
    const socket = createConnection(port, '127.0.0.1').on('error', () => undefined);
    await new Promise((resolve) => socket.end(bytes, 'latin1').resume().on('close', resolve));
  }
  t.is(await client.outcome('<commit/>'), 'ok');
});

for (const [ending, [end, cause]] of Object.entries({
  'kill-session': [
    (client, other) => other.ok(`<kill-session><session-id>${client.id}</session-id></kill-session>`),
    /killed by session 2/,
  ],
  'broken framing': [(client) => client.write('secret'), /^a chunk header is malformed$/],
  'requests past the SSH window': [
    (client) => {
      Object.assign(client.link.pause().outgoing, { window: 2 ** 30, packetSize: 30_001 });
      client.write(chunked(rpc('<get/>')).repeat(100_000));
    },
    /--limit queue-size/,
  ],
})) {
  test(`after the hello, the reason for an end by ${ending} goes to the log and not to stderr`, async (t) => {
    const causes = [];
    const info = ({ cause }, message) => message === 'session ended' && causes.push(cause);
    const { port } = await small(t, { log: { ...strictLog(t), info } });
    const [client, other] = [await connect(t, port), await connect(t, port)];
    await client.ok('<commit/>');
    const [stderr, exit] = [text(client.link.stderr), once(client.link, 'exit')];
    await end(client, other);
    t.is((await exit)[0], 1);
    client.link.resume();
    t.is(await stderr, '');
    t.regex(causes[0], cause);
  });
}
