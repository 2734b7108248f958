import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { GET_TRANSACTION_ID, getConfig, lock, unlock } from '../support/client.js';
import { projectPath } from '../support/files.js';
import { scoped } from '../support/scope.js';
import { memoryOf } from '../support/usage.js';
import { formatNumber, target } from './report.js';
import { fleetOf, startOurs } from './servers.js';
import { request, Session } from './session.js';
import { commit, countIn } from './steps.js';
import { inEast } from './workloads.js';

const MOST_DEVICES = 10_000;
const SYNC_FROM = [lock('running'), getConfig('running'), GET_TRANSACTION_ID, unlock('running')].map(request);
const markOf = (index) => `<description>bench device ${index}</description>`;

/** Logs in to every device at the same moment, and reads all of its configuration under a lock. */
async function syncAll(t, { logins }) {
  const start = performance.now();
  const synced = await Promise.all(
    logins.map(async (login) => {
      const session = await Session.open(t, login);
      return { session, ...(await session.exchange(...SYNC_FROM)) };
    }),
  );
  const syncMs = performance.now() - start;
  const leaves = countIn(readFileSync(projectPath('fixtures/demo-fabric.xml')), '</name>');
  const devices = synced.map(({ session, replies }) => {
    const [, config, id] = replies;
    assert(!replies.some((reply) => reply.includes('<rpc-error')), 'a device refused a sync');
    assert.equal(countIn(config, '</name>'), leaves, 'a device lacks part of the demo fabric');
    assert(id.includes('</transaction-id>'), 'a device has no transaction id');
    return { session, config };
  });
  return { syncMs, devices };
}

async function measure(t, server, count) {
  assert.equal(server.logins.length, count, 'the wrong number of devices is ready');
  const readyMb = memoryOf(server.pid).peak;
  const { syncMs, devices } = await syncAll(t, server);
  return [{ readyMs: server.readyMs, readyMb, syncMs, peakMb: memoryOf(server.pid).peak }, devices];
}

/** Only starts the devices, since they are more than may have a session at once. */
async function startOfMany(count) {
  const figures = await scoped(async (t) => {
    const costOfStart = ({ pid, logins, readyMs }) => {
      assert.equal(logins.length, count, 'the wrong number of devices is ready');
      return { readyMs, readyMb: memoryOf(pid).peak };
    };
    const server = await startOurs(t, fleetOf(count));
    return { 'first start': costOfStart(server), restart: costOfStart(await server.restart()) };
  });
  return { title: `Starting ${formatNumber(count)} devices`, figures, targets: startTargets(figures) };
}

const startTargets = (figures) =>
  Object.entries(figures).flatMap(([name, { readyMs, readyMb }]) => [
    target(`ready, ${name}`, readyMs, 'ms', { atMost: 8000 }),
    target(`peak memory when ready, ${name}`, readyMb, 'MB', { atMost: 250 }),
  ]);

export async function* fleet({ devices: count }) {
  const figures = await scoped(async (t) => {
    const server = await startOurs(t, fleetOf(count));
    const [first, devices] = await measure(t, server, count);
    await Promise.all(devices.map(({ session }, index) => commit(session, inEast(markOf(index)))));
    const [again, restarted] = await measure(t, await server.restart(), count);
    for (const [index, { config }] of restarted.entries()) {
      assert(config.includes(markOf(index)), `device ${index + 1} lost its own change in the restart`);
    }
    return { 'first start': first, restart: again };
  });
  yield {
    title: `A fleet of ${formatNumber(count)} devices with the demo fabric`,
    figures,
    targets: startTargets(figures),
  };
  yield await startOfMany(Math.min(count * 10, MOST_DEVICES));
}
