import {
  confirmedCommit,
  editConfig,
  GET_TRANSACTION_ID,
  getConfig,
  hello,
  lock,
  MONITORING,
  rpc,
  unlock,
} from '../support/client.js';
import { cli, lab, run } from '../support/lab.js';
import { openSsh, testWith } from '../support/programs.js';
import { parseXml } from '../support/xml.js';

const test = testWith('openssh-client');
const NETCONF = ['-s', '127.0.0.1', 'netconf'];

/** `ssh -s ... netconf < file`, with no close-session. Gives the replies. */
async function script(port, operations, options = []) {
  const input = hello('1.0') + operations.map((operation) => `\n${rpc(operation)}\n]]>]]>`).join('');
  const { status, stdout, stderr } = await openSsh(port, [...options, ...NETCONF], input);
  if (status !== 0) throw new Error(stderr);
  return stdout.split(']]>]]>').slice(1, -1).map(parseXml);
}

test('ssh -s goes through the drift cycle', async (t) => {
  const { port, state } = await lab(t);
  const control = async (...args) => (await cli([...args, '--state', state])).stdout;
  const checkSync = async () => (await script(port, [GET_TRANSACTION_ID]))[0].value('transaction-id');
  const syncFrom = async () =>
    (await script(port, [getConfig('running'), GET_TRANSACTION_ID]))[0]
      .all('site')
      .map((site) => site.value('name'));

  const [schema] = await script(port, [
    `<get-schema xmlns="${MONITORING}"><identifier>vts-service</identifier></get-schema>`,
  ]);
  t.regex(schema.value('data'), /^module vts-service/);
  t.deepEqual(await syncFrom(), ['east', 'west']);

  const device =
    '<devices xmlns="urn:vts-sim:yang:vts-devices"><device><name>new-leaf</name></device></devices>';
  const locks = ['running', 'candidate'];
  const commit = [
    '<discard-changes/>',
    ...locks.map(lock),
    editConfig('candidate', device),
    confirmedCommit(),
    '<commit/>',
    GET_TRANSACTION_ID,
    ...locks.map(unlock),
  ];
  t.deepEqual(
    (await script(port, commit)).map(({ children }) => children[0].name),
    commit.map((request) => (request === GET_TRANSACTION_ID ? 'data' : 'ok')),
  );
  const known = await checkSync();
  t.regex(await control('status'), /admin@127\.0\.0\.1 is in sync/);

  await control('inject', 'site-created', 'name=north');
  t.not(await checkSync(), known);
  t.regex(await control('status'), /OUT OF SYNC, 1 change behind:\n.*site-created by admin via gui/);
  t.regex(await control('diff'), /^\+ +name north;$/m);
  t.notRegex(await control('diff'), /new-leaf/);

  t.true((await syncFrom()).includes('north'));
  t.regex(await control('status'), /is in sync/);
});

test('ssh-keyscan gets both keys, and ssh-keygen the same fingerprints', async (t) => {
  const { port, fingerprints } = await lab(t);
  const { stdout: keys } = await run('ssh-keyscan', ['-T', '60', '-p', `${port}`, '127.0.0.1']);
  for (const hash of ['md5', 'sha256']) {
    const { stdout } = await run('ssh-keygen', ['-l', '-E', hash, '-f', '-'], { input: keys });
    for (const fingerprint of fingerprints) t.true(stdout.includes(fingerprint[hash]), stdout);
  }
});

test('old and new algorithms work, and so does a change of keys in the middle of a reply', async (t) => {
  const { port } = await lab(t);
  for (const options of [
    [
      'KexAlgorithms=diffie-hellman-group14-sha1',
      'HostKeyAlgorithms=ssh-rsa',
      'Ciphers=aes128-ctr',
      'MACs=hmac-sha1',
      'PreferredAuthentications=keyboard-interactive',
    ],
    [
      'KexAlgorithms=ecdh-sha2-nistp256',
      'HostKeyAlgorithms=rsa-sha2-512',
      'Ciphers=aes256-gcm@openssh.com',
      'RekeyLimit=64K',
    ],
  ]) {
    const replies = await script(
      port,
      new Array(20).fill('<get/>'),
      options.map((option) => `-o${option}`),
    );
    t.is(replies.filter((reply) => reply.one('modules-state')).length, 20);
  }
});

test('a person who skips the hello is told why the session ends', async (t) => {
  const { status, stderr } = await openSsh((await lab(t)).port, NETCONF, `${rpc('<get/>')}]]>]]>`);
  t.is(status, 1);
  t.regex(stderr, /a session must begin with <hello/);
});
