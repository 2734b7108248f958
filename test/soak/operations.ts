// What a session can do. Each writes only to its own tenant, or to the counter under the lock on running.
import { confirmedCommit } from '../support/client.js';
import { compare } from './model.js';
import { PROVISIONED, WEST_ID } from './tenant.js';
import { INJECTED } from './user.js';

const FAULTS = [
  ['error', { 'app-tag': INJECTED }],
  ['delay', { ms: '20' }],
  ['disconnect', { when: 'before' }],
  ['disconnect', { when: 'after' }],
  ['truncate', {}],
];
const RPCS_FOR_FAULTS = ['edit-config', 'edit-config', 'commit', 'commit', 'get-config', 'lock', 'unlock'];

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

/** Sets one network, or now and then removes it if it is there. */
function writeOne(context, set, remove) {
  const { random, tenant } = context;
  const [id, name, mayRemove] = [random.pick(tenant.ids), newName(context), random.below(4) === 0];
  return mayRemove && id in tenant.expected.value
    ? write(tenant, { [id]: null }, () => remove(networkAt(tenant, id)))
    : write(tenant, { [id]: name }, () => set(networkAt(tenant, id), { id, name }));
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
function increment({ user, counter }) {
  return user.withLock('running', async () => {
    await user.check(counter);
    const [id] = counter.ids;
    const change = { [id]: `${Number(counter.expected.value[id] ?? 0) + 1}` };
    await write(counter, change, () => user.edit('running', counter, change));
  });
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
  { name: 'read', share: 20, run: ({ user, tenant }) => user.check(tenant) },
  { name: 'REST read', share: 5, run: restRead },
  { name: 'edit of running', share: 28, turn: 'shared', run: editRunning },
  { name: 'REST write', share: 12, turn: 'shared', run: restWrite },
  { name: 'gui-edit', share: 8, turn: 'shared', run: guiEdit },
  { name: 'vmm-provisioned', share: 4, turn: 'shared', run: provision },
  { name: 'increment under lock', share: 6, turn: 'alone', run: increment },
  { name: 'commit', share: 7, turn: 'alone', run: inCandidate(commit) },
  { name: 'discard-changes', share: 1, turn: 'alone', run: inCandidate(undoneBy('<discard-changes/>')) },
  { name: 'confirmed commit', share: 2, turn: 'alone', run: unconfirmed(commit) },
  { name: 'cancelled commit', share: 2, turn: 'alone', run: unconfirmed(undoneBy('<cancel-commit/>')) },
  { name: 'dropped commit', share: 1, turn: 'alone', run: unconfirmed(({ user }) => user.drop()) },
  { name: 'fault', share: 3, run: addFault },
  { name: 'reconnect', share: 1, run: reconnect },
];
