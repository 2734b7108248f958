import { join } from 'node:path';
import test from 'ava';
import { generate } from 'selfsigned';
import { LOCAL_SERVER_NAME } from '../../src/http/lab-address.js';
import { folderWith } from '../support/files.js';
import { send } from '../support/http.js';
import { cli, lab } from '../support/lab.js';

async function pair(name) {
  const extensions = [
    { name: 'basicConstraints', cA: true },
    { name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] },
  ];
  const { cert, private: key } = await generate([{ name: 'commonName', value: name }], {
    keyType: 'ec',
    algorithm: 'sha256',
    extensions,
  });
  const folder = folderWith({ 'cert.pem': cert, 'key.pem': key });
  return { cert, key, certFile: join(folder, 'cert.pem'), keyFile: join(folder, 'key.pem') };
}

const [server, client, stranger] = await Promise.all(['server', 'client', 'stranger'].map(pair));
const given = { tlsCert: server.certFile, tlsKey: server.keyFile };

test('--client-ca lets in only the clients that it has signed, and the local commands', async (t) => {
  const { httpUrl, state } = await lab(t, { ...given, clientCa: client.certFile });
  const health = ({ cert, key }) => send(`${httpUrl}/healthz`, { ca: server.cert, cert, key });
  t.is((await health(client)).code, 200);
  await t.throwsAsync(health({}));
  await t.throwsAsync(health(stranger));
  await t.throwsAsync(
    send(`${httpUrl}/healthz`, { servername: LOCAL_SERVER_NAME, rejectUnauthorized: false }),
  );
  t.like(await cli(['status', '--state', state]), { status: 0, stderr: '' });
  const remote = ['status', '--url', httpUrl, '--ca', server.certFile];
  t.is((await cli([...remote, '--client-cert', client.certFile, '--client-key', client.keyFile])).status, 0);
});

test('a key that does not fit its certificate is refused at the start', async (t) => {
  await t.throwsAsync(lab(t, { ...given, tlsKey: client.keyFile }), { message: /key\.pem/ });
});
