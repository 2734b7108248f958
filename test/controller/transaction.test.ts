import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { NetconfClient } from '../../src/netconf/client/client.js';
import { fileWith } from '../support/files.js';
import { addTenant, commit, MODES, network, NETWORK_FILE } from '../support/network.js';

/** Runs `before` ahead of each request of any session, with the operation's name. Returns what ends that. */
function intercept(before) {
  const { rpc } = NetconfClient.prototype;
  NetconfClient.prototype.rpc = async function (operation, data) {
    await before(/^<([\w-]+)/.exec(operation)[1], this);
    return rpc.call(this, operation, data);
  };
  return () => (NetconfClient.prototype.rpc = rpc);
}

const FAULTS = [
  ['error', {}],
  ['disconnect', { when: 'after' }],
];

test.serial(
  'whichever request fails, in whichever mode, a mixed fleet commits whole or not at all',
  async (t) => {
    const { nso, names, deviceOf, lab, contents, keepConnections } = await network(t, MODES);
    keepConnections();
    let before = await contents();
    for (const [index, mode] of MODES.entries()) {
      const victim = names[index];
      const results = new Set();
      for (const [kind, parameters] of FAULTS) {
        for (let step = 1, isHit = true; isHit; step++) {
          const tenant = `${victim}-${kind}-${step}`;
          let [sent, failed] = [0, ''];
          const restore = intercept(async (rpc, client) => {
            if (deviceOf.get(client) !== victim || ++sent !== step) return;
            failed = rpc;
            await lab.post(`faults/${kind}?device=${victim}`, { ...parameters, rpc, count: 1 });
          });
          const outcome = await nso.perform(addTenant(tenant), names).finally(restore);
          const [after, where] = [await contents(), `${mode}: ${kind} at request ${step}, ${failed}`];
          isHit = failed !== '';
          results.add(outcome.result);
          t.is(outcome.notUndone, undefined, where);
          if (outcome.result === 'aborted') t.deepEqual(after, before, where);
          else {
            t.true(
              after.every((each) => each.includes(`>${tenant}<`)),
              where,
            );
          }
          const { devices } = await nso.perform({ name: 'check-sync' }, names);
          t.deepEqual(
            devices.filter(({ result }) => result !== 'in-sync'),
            [],
            where,
          );
          before = after;
        }
      }
      t.deepEqual([...results].sort(), ['aborted', 'committed'], mode);
      t.like(await nso.perform({ name: 'compare-config' }, names), { result: 'equal' }, mode);
    }
  },
);

test.serial('one drifted device blocks the commit before any device is written to', async (t) => {
  const { nso, names, drift, requests } = await network(t, ['running-only', 'lock-candidate']);
  await drift('vtc-2', 'theirs');
  const sent = await requests(async () =>
    t.like(await nso.perform(NETWORK_FILE, names), {
      result: 'aborted',
      info: 'Network Element Driver: device vtc-2: out of sync',
    }),
  );
  t.deepEqual(
    sent['vtc-1'].filter((rpc) => !rpc.startsWith('get')),
    ['lock', 'unlock', 'close-session'],
  );
  t.deepEqual(sent['vtc-2'], ['discard-changes', 'lock', 'get', 'unlock', 'close-session']);
});

test.serial(
  'an undo restores what the device had, not the copy, and a startup that differed from running',
  async (t) => {
    const { nso, names, drift, lab, contents } = await network(t, ['startup', 'startup']);
    await drift('vtc-1', 'a');
    await drift('vtc-1', 'unsaved');
    const before = await contents();
    await lab.post('faults/error?device=vtc-2', { rpc: 'copy-config', count: 1 });
    t.like(await nso.perform(addTenant('a', ['no-out-of-sync-check']), names), {
      result: 'aborted',
      notUndone: undefined,
    });
    t.deepEqual(await contents(), before);
    const { devices } = await nso.perform({ name: 'check-sync' }, names);
    t.deepEqual(
      devices.map(({ result }) => result),
      ['out-of-sync', 'in-sync'],
    );
  },
);

test.serial('an undo that fails says which device is left how', async (t) => {
  const { nso, names, lab, deviceOf } = await network(t, ['running-only', 'start-trans-running']);
  t.teardown(
    intercept(async (rpc, client) => {
      if (rpc !== 'commit-transaction') return;
      await lab.post(`faults/error?device=${deviceOf.get(client)}`, { rpc });
      await lab.post('faults/error?device=vtc-1', { rpc: 'edit-config' });
    }),
  );
  const { result, notUndone } = await nso.perform(addTenant('a'), names);
  t.is(result, 'aborted');
  t.deepEqual(
    notUndone.map(({ device }) => device),
    ['vtc-1'],
  );
  t.regex(notUndone[0].info, /^running may have the change .*sync-to/);
  t.like(await nso.perform({ name: 'check-sync' }, ['vtc-1']), { result: 'out-of-sync' });
});

test.serial('a cancelled commit keeps what had drifted on the device', async (t) => {
  const { nso, names, lab, drift, contents } = await network(t, ['lock-candidate']);
  await drift('vtc-1', 'a');
  const before = await contents();
  let commits = 0;
  t.teardown(
    intercept(async (rpc) => {
      if (rpc === 'commit' && ++commits === 2) await lab.post('faults/error', { rpc, count: 1 });
    }),
  );
  t.like(await nso.perform(addTenant('a', ['no-out-of-sync-check']), names), { result: 'aborted' });
  t.deepEqual(await contents(), before);
});

test.serial('an undo restores drifted data that the change made the device delete', async (t) => {
  const yang = fileWith(
    'm.yang',
    `module m { namespace "urn:m"; prefix m;
      container c { leaf off { type empty; } leaf extra { when "not(../off)"; type string; } } }`,
  );
  const { nso, names, lab, contents } = await network(t, ['running-only', 'startup'], {}, { yang: [yang] });
  await lab.post('events/gui-edit?device=vtc-1', { path: '/c/extra', value: 'theirs' });
  const before = await contents();
  t.regex(before[0], /theirs/);
  await lab.post('faults/error?device=vtc-2', { rpc: 'copy-config' });
  for (const flag of ['no-out-of-sync-check', 'no-overwrite', 'confirm-network-state']) {
    const { info } = await nso.perform(commit('<c xmlns="urn:m"><off/></c>', [flag]), names);
    t.regex(info, /copy-config fails/, flag);
    t.deepEqual(await contents(), before, flag);
  }
});

test.serial(
  'a sync-to with nothing to send counts as a sync, however long the comparison takes',
  async (t) => {
    const { nso, names, lab, drift } = await network(t, ['running-only']);
    await drift('vtc-1', 'undone');
    await lab.rest('DELETE', '/fabric/tenant/undone');
    let pauses = 1;
    t.teardown(intercept((rpc) => rpc === 'get' && pauses-- > 0 && sleep(1200)));
    t.like(await nso.perform({ name: 'sync-to' }, names), { result: 'true' });
    t.like((await lab.status()).controllers, [{ inSync: true, doubt: null }]);
  },
);
