import { join } from 'node:path';
import test from 'ava';
import ssh2 from 'ssh2';
import { readUsersFile } from '../../src/auth/users-file.js';
import { Users } from '../../src/auth/users.js';
import { ControlClient } from '../../src/http/control/client.js';
import { usersOf } from '../../src/lab/lab-users.js';
import { fileWith, folderWith } from '../support/files.js';
import { connect, lab } from '../support/lab.js';

const key = ssh2.utils.generateKeyPairSync('ecdsa', { bits: 256 });
const USERS = join(
  folderWith({
    'users.yaml': `users:
  - { name: nso-a, password: 007, groups: admins }
  - { name: nso-b, authorized-keys: b.pub, groups: [operators, guests] }`,
    'b.pub': key.public,
  }),
  'users.yaml',
);

test('each user logs in on both ports, and is named in sessions, locks and history', async (t) => {
  const { port, httpUrl: url } = await lab(t, { users: USERS });
  const https = (user, password) => ControlClient.remote({ url, user, password, insecure: true }, undefined);
  await https('nso-a', '007').post('/events/site-created', {});
  await connect(t, port, { username: 'nso-a', password: '007' });
  const b = await connect(t, port, { username: 'nso-b', password: undefined, privateKey: key.private });
  await b.ok('<lock><target><running/></target></lock>');
  const { sessions, locks, lastChange } = await https('admin', 'admin').deviceStatus();
  t.deepEqual(
    [sessions.map(({ user }) => user), locks[0].user, lastChange.user],
    [['nso-a', 'nso-b'], 'nso-b', 'nso-a'],
  );

  const refused = { message: /authentication methods failed/ };
  await t.throwsAsync(connect(t, port, { username: 'nso-a', password: 'admin' }), refused);
  await t.throwsAsync(connect(t, port, { password: undefined, privateKey: key.private }), refused);
  await t.throwsAsync(https('nso-b', '').deviceStatus(), { message: /user or password is wrong/ });
});

test('a user keeps their groups', (t) => {
  t.deepEqual(
    readUsersFile(USERS, 'admin', t.fail).map(({ groups }) => groups),
    [['admins'], ['operators', 'guests']],
  );
});

test("one user's right password does not reset the count of another's wrong ones", (t) => {
  const users = new Users({ name: 'admin', authorizedKeys: [] }, readUsersFile(USERS, 'admin', t.fail));
  t.is(new Set(['admin', 'nso-a', 'nso-b'].map((name) => users.throttleKey('::1', name))).size, 3);
});

test('a bad file gets all its errors with their lines, and shows no password', (t) => {
  const file = fileWith(
    'u.yaml',
    `users:
  - { name: a, pasword: secret }
  - { name: b }
  - { name: b, password: secret }
  - { name: admin, password: secret }
  - { name: 'c:d', password: '' }
  - { name: e, password: very,secret }
  - { name: f, authorized-keys: none.pub }`,
  );
  const { message } = t.throws(() => readUsersFile(file, 'admin', t.fail));
  const lines = message.replaceAll(`${file}:`, '').split('\n');
  t.regex(lines.pop(), /^8: .*none\.pub: cannot be read/);
  t.deepEqual(lines, [
    '2: "pasword" is not a known key of a user; did you mean "password"?',
    '3: "b" needs a password or authorized-keys',
    '4: the name "b" is taken, on line 3',
    '5: "admin" is the --user; leave it out here, or choose another --user',
    '6: name cannot hold a colon or a control character',
    '6: password must not be empty',
    '7: a user takes only name, password, authorized-keys, groups; put a password with a comma in quotes',
  ]);
});

test('beyond loopback no user may have the default password', (t) => {
  const users = fileWith('u.yaml', 'users: [{ name: a, password: admin }]');
  t.throws(() => usersOf({ host: '0.0.0.0', user: 'admin', password: 'own', users }, '0.0.0.0', t.fail), {
    message: /needs a password of your own for the user "a"$/,
  });
});
