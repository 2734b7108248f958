import { Agent } from 'node:https';
import { join } from 'node:path';
import { getOrCreate } from '../../src/common/collections.js';
import { ManagedDevice } from '../../src/controller/managed-device.js';
import { Network } from '../../src/controller/network.js';
import { RemoteDevice } from '../../src/controller/remote-device.js';
import { TRANSACTION_MODES } from '../../src/device/commit/transaction-modes.js';
import { folderWith, model } from './files.js';
import { api, basic } from './http.js';
import { sessionsOnKeptConnections } from './kept-connections.js';

export const MODES = Object.keys(TRANSACTION_MODES);

export const commit = (text, flags = []) => ({ name: 'commit', flags, changes: { file: 'edit', text } });
export const fabric = (content) => `<fabric xmlns="urn:example:bench-fabric">${content}</fabric>`;
const tenant = (name) => fabric(`<tenant><name>${name}</name></tenant>`);
export const addTenant = (name, flags = []) => commit(tenant(name), flags);
export const NETWORK_FILE = commit(
  `<devices xmlns="http://tail-f.com/ns/ncs">${['vtc-1', 'vtc-2'].map((name) => `<device><name>${name}</name><config>${tenant(`of-${name}`)}</config></device>`).join('\n')}</devices>`,
);

/** The name of the device that each of the stand-in's sessions leads to. */
const deviceOf = new WeakMap();
let recorded;
let openWithoutLogin;
const { open } = ManagedDevice.prototype;
ManagedDevice.prototype.open = async function () {
  const session = await (openWithoutLogin?.(this.endpoint.port) ?? open.call(this));
  const { client } = session;
  deviceOf.set(client, this.name);
  client.rpc = (operation, data) => {
    if (recorded) (recorded[this.name] ??= []).push(/^<([\w-]+)/.exec(operation)[1]);
    return Object.getPrototypeOf(client).rpc.call(client, operation, data);
  };
  return session;
};

/** A lab with a device in each of `modes`, and a stand-in that has onboarded them. For serial tests only. */
export async function network(t, modes, settings = {}, labOptions = {}) {
  const names = modes.map((_, index) => `vtc-${index + 1}`);
  const devices = modes.map((mode, index) => ({ name: names[index], 'transaction-mode': mode }));
  const file = join(folderWith({ 'lab.yaml': JSON.stringify({ devices }) }), 'lab.yaml');
  const agent = new Agent({ keepAlive: true });
  t.teardown(() => agent.destroy());
  const lab = await api(t, { agent, yang: [model('bench-fabric')], lab: file, ...labOptions });
  const endpointOf = (device) => {
    const { port } = lab.devices.find(({ name }) => name === device);
    return { host: '127.0.0.1', port, user: 'admin', password: 'admin', timeout: 120_000 };
  };
  const cdb = folderWith();
  const nso = new Network({ cdb, validate: true, endpointOf, ...settings }, t.log);
  /** The operations that each device gets from the stand-in during `work`. */
  const requests = async (work) => {
    const sent = (recorded = {});
    await work();
    recorded = undefined;
    return sent;
  };
  const onboarding = await requests(async () => t.like(await nso.onboard(names), { result: 'true' }));
  /** Spares the stand-in a key exchange for each session, until the test ends. */
  const keepConnections = () => {
    openWithoutLogin = sessionsOnKeptConnections(t);
    t.teardown(() => (openWithoutLogin = undefined));
  };
  // These have connections of their own, which no fault in a session of the stand-in breaks.
  const [readers, openReader] = [new Map(), sessionsOnKeptConnections(t)];
  const readerOf = (name) => getOrCreate(readers, name, () => openReader(endpointOf(name).port));
  const datastores = ({ client }) =>
    Promise.all(
      ['running', ...(client.has('startup') ? ['startup'] : [])].map((each) =>
        new RemoteDevice(client).readAsConfig(each),
      ),
    );
  /** The text of every running and startup. */
  const contents = async () =>
    (await Promise.all(names.map((name) => readerOf(name).then(datastores)))).flat();
  const drift = async (device, name, content = {}) =>
    t.is(
      (
        await lab.http(
          'POST',
          `/devices/${device}/api/running/fabric`,
          { tenant: { name, ...content } },
          { ...basic('admin:admin'), 'content-type': 'application/vnd.yang.data+json' },
        )
      ).code,
      201,
    );
  return { nso, names, cdb, lab, deviceOf, requests, onboarding, contents, drift, keepConnections };
}
