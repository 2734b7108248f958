// What a session can do. Each writes only to its own tenant, or to the counter under the lock on running.
import { confirmedCommit } from '../support/client.js';
import { OPERATOR } from './access.js';
import { compare, mustBeRefused } from './model.js';
import { inWest, PROVISIONED, WEST_ID } from './tenant.js';
import { INJECTED, networksIn } from './user.js';

const FAULTS = [
  ['error', { 'app-tag': INJECTED }],
  ['delay', { ms: '20' }],
  ['disconnect', { when: 'before' }],
  ['disconnect', { when: 'after' }],
  ['truncate', {}],
];
const RPCS_FOR_FAULTS = ['edit-config', 'edit-config', 'commit', 'commit', 'get-config', 'lock', 'unlock'];
const NMDA =
  'xmlns="urn:ietf:params:xml:ns:yang:ietf-netconf-nmda" xmlns:ds="urn:ietf:params:xml:ns:yang:ietf-datastores"';

/** No name is used twice, so an old value cannot pass for a new one. */
const newName = ({ random }) => `net-${random.hex(12)}`;

/** Up to three networks, which must change all together or not at all. */
function newChange(context) {
  const { random, tenant } = context;
  const one = () => [random.pick(tenant.ids), random.below(4) === 0 ? null : newName(context)];
  return Object.fromEntries(Array.from({ length: 1 + random.below(3) }, one));
}

const write = (tenant, change, send) => tenant.expected.write(tenant.after(change), send);
const networkAt = (tenant, id) => `${tenant.path}/networks/network/${id}`;
const networkUrl = (tenant, id) => `${tenant.url}/networks/network=${id}`;
const networkBody = (network) => ({ 'cisco-vts:network': [network] });

/** Sets one network, or now and then removes it if it is there. */
function writeOne(context, set, remove, locate = networkAt) {
  const { random, tenant } = context;
  const [id, name, mayRemove] = [random.pick(tenant.ids), newName(context), random.below(4) === 0];
  return mayRemove && id in tenant.expected.value
    ? write(tenant, { [id]: null }, () => remove(locate(tenant, id)))
    : write(tenant, { [id]: name }, () => set(locate(tenant, id), { id, name }));
}

/** Edits the candidate under its lock, and leaves the rest to `finish`. */
const inCandidate = (finish) => (context) => {
  const { user, tenant } = context;
  const change = newChange(context);
  return user.withLock('candidate', async () => {
    await user.edit('candidate', tenant, change);
    compare(`the candidate of ${tenant.name}`, await user.read(tenant, 'candidate'), tenant.after(change));
    await finish(context, change);
  });
};

/** Until it is confirmed the model keeps the old value, since the end of the session must bring that back. */
const unconfirmed = (finish) =>
  inCandidate(async (context, change) => {
    const { user, tenant } = context;
    await user.rpc(confirmedCommit());
    compare(`the unconfirmed ${tenant.name}`, await user.read(tenant), tenant.after(change));
    await finish(context, change);
  });

const commit = ({ user, tenant }, change) => write(tenant, change, () => user.rpc('<commit/>'));

const undoneBy =
  (operation) =>
  async ({ user, tenant }) => {
    await user.rpc(operation);
    await user.check(tenant);
  };

function editRunning(context) {
  const { user, tenant } = context;
  const change = newChange(context);
  return write(tenant, change, () => user.edit('running', tenant, change));
}

/** Two holders of the lock at once, or a lost write, would show as a count that is not the model's. */
function increment({ user, counter }, whileLocked?) {
  return user.withLock('running', async () => {
    await user.check(counter);
    const [id] = counter.ids;
    const change = { [id]: `${Number(counter.expected.value[id] ?? 0) + 1}` };
    await write(counter, change, () => user.edit('running', counter, change));
    await whileLocked?.();
  });
}

async function checkSubscriber(context) {
  const { user, counter, subscriber } = context;
  await subscriber.start();
  await increment(context, () => subscriber.check(user, counter));
}

async function getData({ user, tenant, random }) {
  const datastore = `<datastore>ds:${random.pick(['running', 'intended', 'operational'])}</datastore>`;
  const filter = random.pick([
    `<subtree-filter>${inWest(tenant.xml())}</subtree-filter>`,
    tenant.xpathIn('xpath-filter'),
  ]);
  const reply = await user.rpc(`<get-data ${NMDA}>${datastore}${filter}</get-data>`);
  tenant.expected.observe(tenant.contentOf(networksIn(reply)));
}

function editData(context) {
  const { user, tenant } = context;
  const change = newChange(context);
  const content = `<datastore>ds:running</datastore><config>${inWest(tenant.xml(change))}</config>`;
  return write(tenant, change, () => user.rpc(`<edit-data ${NMDA}>${content}</edit-data>`));
}

async function restconfRead({ user, tenant }) {
  const [[topology]] = Object.values(await user.restconf('GET', tenant.url));
  tenant.expected.observe(tenant.contentOf(topology.networks?.network ?? []));
}

function restconfWrite(context) {
  const { user } = context;
  return writeOne(
    context,
    (url, network) => user.restconf('PUT', url, networkBody(network)),
    (url) => user.restconf('DELETE', url),
    networkUrl,
  );
}

const patchEditsOf = (change) =>
  Object.entries(change).map(([id, name]) => ({
    target: `/networks/network=${id}`,
    ...(name === null ? { operation: 'remove' } : { operation: 'merge', value: networkBody({ id, name }) }),
  }));

function sendPatch({ user, tenant }, edits, expectedTag?) {
  const edit = edits.map((each, index) => ({ 'edit-id': `${index}`, ...each }));
  const body = { 'ietf-yang-patch:yang-patch': { 'patch-id': 'soak', edit } };
  return user.restconf('PATCH', tenant.url, body, { type: 'application/yang-patch+json', expectedTag });
}

function yangPatch(context) {
  const change = newChange(context);
  return write(context.tenant, change, () => sendPatch(context, patchEditsOf(change)));
}

/** Its last edit deletes a network that is not there, so the edits before it must leave no trace. */
async function failingYangPatch(context) {
  const last = { operation: 'delete', target: `/networks/network=${WEST_ID}` };
  const send = () => sendPatch(context, [...patchEditsOf(newChange(context)), last], 'data-missing');
  await mustBeRefused('a YANG Patch that deletes a missing node', 'data-missing', send);
  await context.user.check(context.tenant);
}

function putNetwork(context, tenant, options?) {
  const network = { id: context.random.pick(tenant.ids), name: newName(context) };
  return context.user.restconf('PUT', networkUrl(tenant, network.id), networkBody(network), options);
}

/** A RESTCONF request is not of the session, so the lock must keep it out. */
function editUnderPartialLock(context) {
  const { user, tenant } = context;
  return user.withPartialLock(tenant, async () => {
    await mustBeRefused(`a write to the locked ${tenant.name}`, 'in-use', () => putNetwork(context, tenant));
    await editRunning(context);
  });
}

/** A write that was refused and yet had an effect shows in the next read by the owner of `hidden`. */
async function beDenied(context) {
  const { user, hidden } = context;
  const refused = (what, expectedTag, send) =>
    mustBeRefused(`the operator's ${what} of ${hidden.name}`, expectedTag, () =>
      send({ login: OPERATOR, expectedTag }),
    );
  // RESTCONF answers as if the tenant did not exist.
  await refused('GET', 'invalid-value', (options) => user.restconf('GET', hidden.url, undefined, options));
  await refused('PUT', 'invalid-value', (options) => putNetwork(context, hidden, options));
  if (user.login !== OPERATOR) return;
  compare(`what the operator reads of ${hidden.name}`, await user.read(hidden), {});
  const change = { [hidden.ids[0]]: newName(context) };
  await refused('edit', 'access-denied', ({ expectedTag }) =>
    user.edit('running', hidden, change, expectedTag),
  );
}

async function restRead({ user, tenant }) {
  const [topology] = Object.values(await user.http('GET', `/api/running${tenant.path}?deep`));
  tenant.expected.observe(tenant.contentOf(topology.networks?.network ?? []));
}

function restWrite(context) {
  const rest = (method, path, body?) => context.user.http(method, `/api/running${path}`, body);
  return writeOne(
    context,
    (path, network) => rest('PUT', path, { network }),
    (path) => rest('DELETE', path),
  );
}

const inject = (user, event, parameters) => user.http('POST', `/control/v1/events/${event}`, parameters);

function guiEdit(context) {
  return writeOne(
    context,
    (path, { name }) => inject(context.user, 'gui-edit', { path: `${path}/name`, value: name }),
    (path) => inject(context.user, 'gui-edit', { path, operation: 'delete' }),
  );
}

/** Every other time it deletes what it provisioned, so that the configuration does not grow. */
async function provision(context) {
  const { user, tenant } = context;
  const name = newName(context);
  if (PROVISIONED in tenant.expected.value) {
    const path = networkAt(tenant, tenant.provisionedAmong(await user.networksOf(tenant)));
    return write(tenant, { [PROVISIONED]: null }, () => user.http('DELETE', `/api/running${path}`));
  }
  const parameters = { site: WEST_ID, tenant: tenant.name, name };
  return write(tenant, { [PROVISIONED]: name }, () => inject(user, 'vmm-provisioned', parameters));
}

/** Adds a fault that applies once, to whichever session next sends that operation. */
function addFault({ user, random, faults }) {
  const [kind, parameters] = random.pick(FAULTS);
  faults[kind] = (faults[kind] ?? 0) + 1;
  const match = { rpc: random.pick(RPCS_FOR_FAULTS), count: '1' };
  return user.http('POST', `/control/v1/faults/${kind}`, { ...parameters, ...match });
}

async function reconnect({ user }) {
  await user.rpc('<close-session/>');
  user.drop();
}

/** `share` is in percent. `turn` is what it asks of `Turns`. */
export const OPERATIONS = [
  { name: 'read', share: 12, run: ({ user, tenant }) => user.check(tenant) },
  { name: 'get-data', share: 5, run: getData },
  { name: 'REST read', share: 3, run: restRead },
  { name: 'RESTCONF read', share: 5, run: restconfRead },
  { name: 'edit of running', share: 13, turn: 'shared', run: editRunning },
  { name: 'edit-data', share: 6, turn: 'shared', run: editData },
  { name: 'edit under partial lock', share: 4, turn: 'shared', run: editUnderPartialLock },
  { name: 'REST write', share: 5, turn: 'shared', run: restWrite },
  { name: 'RESTCONF write', share: 6, turn: 'shared', run: restconfWrite },
  { name: 'YANG Patch', share: 5, turn: 'shared', run: yangPatch },
  { name: 'failing YANG Patch', share: 2, turn: 'shared', run: failingYangPatch },
  { name: 'denial by NACM', share: 3, turn: 'shared', run: beDenied },
  { name: 'gui-edit', share: 6, turn: 'shared', run: guiEdit },
  { name: 'vmm-provisioned', share: 4, turn: 'shared', run: provision },
  { name: 'increment under lock', share: 4, turn: 'alone', run: increment },
  { name: 'check of a subscriber', share: 1, turn: 'alone', run: checkSubscriber },
  { name: 'commit', share: 6, turn: 'alone', run: inCandidate(commit) },
  { name: 'discard-changes', share: 1, turn: 'alone', run: inCandidate(undoneBy('<discard-changes/>')) },
  { name: 'confirmed commit', share: 2, turn: 'alone', run: unconfirmed(commit) },
  { name: 'cancelled commit', share: 2, turn: 'alone', run: unconfirmed(undoneBy('<cancel-commit/>')) },
  { name: 'dropped commit', share: 1, turn: 'alone', run: unconfirmed(({ user }) => user.drop()) },
  { name: 'fault', share: 3, run: addFault },
  { name: 'reconnect', share: 1, run: reconnect },
];
