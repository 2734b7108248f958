import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { projectPath } from '../support/files.js';
import { basic, send } from '../support/http.js';
import { scoped } from '../support/scope.js';
import { longRequests } from './long-requests.js';
import { formatNumber, target } from './report.js';
import { startOurs } from './servers.js';
import { Session } from './session.js';
import { commit, Steps } from './steps.js';
import { benchFabric, vtsNetworks, vtsOverlay } from './workloads.js';

const IDLE_MS = 1000;
/** How long to keep measuring after the reply, since work that a server defers also delays other sessions. */
const AFTER_REPLY_MS = 500;

/** Gives a function that runs some work, and gives the longest wait that the prober had meanwhile. */
async function startProber(t, login) {
  const prober = fork(projectPath('test/bench/prober.ts'));
  t.teardown(() => prober.kill('SIGKILL'));
  const exited = once(prober, 'exit');
  const ask = async (message) => {
    prober.send(message);
    const failed = exited.then(() => Promise.reject(new Error('the prober failed')));
    return (await Promise.race([once(prober, 'message'), failed]))[0];
  };
  await ask(login);
  return async (work) => {
    await ask('start');
    await work();
    await sleep(AFTER_REPLY_MS);
    return ask('stop');
  };
}

function measure(workload) {
  return scoped(async (t) => {
    const { logins } = await startOurs(t, [...workload.args, '--devices', '2']);
    const steps = new Steps(await Session.open(t, logins[0]), workload);
    const longestWaitIn = await startProber(t, logins[1]);
    return {
      idleWaitMs: await longestWaitIn(() => sleep(IDLE_MS)),
      commitWaitMs: await longestWaitIn(() => steps.bulkCommit()),
      readWaitMs: await longestWaitIn(() => steps.readAll()),
    };
  });
}

function measureNetworks(count) {
  return scoped(async (t) => {
    const { logins } = await startOurs(t, ['--devices', '2']);
    const [session, config] = [await Session.open(t, logins[0]), vtsNetworks(count)];
    const longestWaitIn = await startProber(t, logins[1]);
    return { commitWaitMs: await longestWaitIn(() => commit(session, config)) };
  });
}

function measureLongRequests(workload) {
  return scoped(async (t) => {
    const server = await startOurs(t, [...workload.args, '--devices', '2']);
    const session = await Session.open(t, server.logins[0]);
    await new Steps(session, workload).bulkCommit();
    const longestWaitIn = await startProber(t, server.logins[1]);
    const waits: Record<string, number> = {};
    for (const [name, work] of Object.entries(longRequests(session, firstDeviceOf(server), workload))) {
      waits[name] = await longestWaitIn(work);
    }
    return waits;
  });
}

/** Sends HTTPS requests to the first device of a lab. A body that is not text is sent as JSON. */
function firstDeviceOf({ state, ready }) {
  const [{ name }] = ready.devices;
  const options = { ca: readFileSync(join(state, 'tls_cert.pem')), headers: basic('admin:admin') };
  return (method, route, body?) => {
    const path = route.startsWith('/api')
      ? `/devices/${name}${route}`
      : `${route}${route.includes('?') ? '&' : '?'}device=${name}`;
    return send(
      ready.httpUrl,
      { ...options, method, path },
      typeof body === 'object' ? JSON.stringify(body) : body,
    );
  };
}

export async function* fairness({ entries }) {
  const figures = {
    'bench-fabric': await measure(benchFabric(entries)),
    VTS: await measure(vtsOverlay(entries, 1)),
    'VTS networks': await measureNetworks(entries),
  };
  yield {
    title: `A second device, while the first has ${formatNumber(entries)} entries committed and read`,
    figures,
    targets: Object.entries(figures).flatMap(([name, { commitWaitMs, readWaitMs }]) => [
      target(`longest wait in the commit, ${name}`, commitWaitMs, 'ms', { atMost: 250 }),
      ...(readWaitMs === undefined
        ? []
        : [target(`longest wait in the read, ${name}`, readWaitMs, 'ms', { atMost: 250 })]),
    ]),
  };
  const waits = await measureLongRequests(benchFabric(entries));
  yield {
    title: `A second device, during other long requests on ${formatNumber(entries)} entries`,
    figures: {},
    targets: Object.entries(waits).map(([name, longestWaitMs]) =>
      target(`longest wait, ${name}`, longestWaitMs, 'ms', { atMost: 250 }),
    ),
  };
}
