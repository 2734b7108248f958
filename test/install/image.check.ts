// No Docker engine is needed: the Dockerfile's steps run as a script, in folders that stand for the stages.
import { chmodSync, cpSync, existsSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { basename, delimiter, dirname, join, resolve } from 'node:path';
import test from 'ava';
import { parse, parseAllDocuments } from 'yaml';
import { folderWith, projectPath } from '../support/files.js';
import { basic, send } from '../support/http.js';
import { bareMachine, freshCheckout, shell, started } from './support.js';

const read = (name) => readFileSync(projectPath(`docker/${name}`), 'utf8');
/** The lab stays on loopback here. In a container it listens on every address. */
const ON_LOOPBACK = {
  VTS_SIM_HOST: '127.0.0.1',
  VTS_SIM_PORT: '0',
  VTS_SIM_HTTP_PORT: '0',
  VTS_SIM_JSON: '1',
};

async function build() {
  const [checkout, context] = [await freshCheckout(), folderWith()];
  for (const [, kept] of read('Dockerfile.dockerignore').matchAll(/^!(.*)/gm)) {
    cpSync(join(checkout, kept), join(context, kept), { recursive: true });
  }
  const stages = {};
  let stage;
  for (const [, instruction, rest] of read('Dockerfile').matchAll(/^([A-Z]+) (.*)/gm)) {
    const words = rest.split(' ');
    if (instruction === 'FROM') {
      const root = folderWith();
      mkdirSync(join(root, 'usr/local/bin'), { recursive: true });
      const machine = bareMachine();
      const inside = (text) => text.replace(/(?<=^|[ ="])\/(?=opt|usr|state)/g, `${root}/`);
      stage = stages[words[2] ?? 'last'] = {
        root,
        inside,
        env: { ...machine, PATH: [inside('/usr/local/bin'), machine.PATH].join(delimiter) },
      };
    } else if (instruction === 'WORKDIR') {
      mkdirSync((stage.cwd = stage.inside(rest)), { recursive: true });
    } else if (instruction === 'COPY') {
      const from = /^--from=(\w+)/.exec(rest) && stages[words.shift().slice('--from='.length)].root;
      const target = words.pop();
      for (const source of words) {
        const to = resolve(stage.cwd, target, target.endsWith('/') ? basename(source) : '');
        cpSync(join(from ?? context, source), to, { recursive: true, verbatimSymlinks: true });
      }
    } else if (instruction === 'RUN') {
      await shell(
        process.getuid() === 0 ? stage.inside(rest) : stage.inside(rest).replace(/ -[og] \d+/g, ''),
        stage,
      );
    } else if (instruction === 'ENV') {
      Object.assign(stage.env, Object.fromEntries([stage.inside(rest).split('=')]));
    } else stage[instruction] = stage.inside(rest);
  }
  for (const folder of [stage.root, dirname(stage.root)]) chmodSync(folder, 0o755);
  return stage;
}

let image;
test.before(async () => (image = await build()));

/** As the image's user, where this process may become that. */
function asUser(command) {
  const [uid, gid] = image.USER.split(':');
  return process.getuid() === 0
    ? ['setpriv', `--reuid=${uid}`, `--regid=${gid}`, '--clear-groups', ...command]
    : command;
}

function contain(t, env = {}, command = JSON.parse(image.ENTRYPOINT)) {
  const [program, ...args] = asUser(command);
  return started(t, program, args, { cwd: image.cwd, env: { ...image.env, ...env, ...ON_LOOPBACK } });
}

const statusWith = async ({ httpUrl }, password) =>
  (
    await send(`${httpUrl}/control/v1/status`, {
      headers: basic(`admin:${password}`),
      rejectUnauthorized: false,
    })
  ).code;

test.serial(
  'the image makes up a password, is healthy while it serves, and keeps its state through SIGTERM',
  async (t) => {
    const health = () => shell(image.HEALTHCHECK.replace(/^.* CMD /, ''), image);
    t.not(image.USER.split(':')[0], '0');
    t.false(existsSync(image.inside('/opt/vts-sim/node_modules/typescript')));
    await t.throwsAsync(health());
    const first = await contain(t);
    const [, password] = /the password is (\w{24})\n/.exec(first.stderr);
    t.deepEqual([await statusWith(first, password), await statusWith(first, 'admin')], [200, 401]);
    t.is(statSync(join(image.VOLUME, 'lab/password')).mode & 0o77, 0);
    await health();
    await shell('vts-sim inject site-created name=north', image);
    t.is(await first.terminate(), 0);
    await t.throwsAsync(health());

    const second = await contain(t);
    t.is(await statusWith(second, password), 200);
    t.regex(await shell(`${JSON.parse(image.ENTRYPOINT)[0]} history`, image), /name north/);
    t.is(await second.terminate(), 0);
  },
);

test.serial('a password that is given is used, and not printed', async (t) => {
  const server = await contain(t, { VTS_SIM_PASSWORD: 'mine' });
  t.deepEqual([await statusWith(server, 'mine'), await server.terminate()], [200, 0]);
  t.notRegex(server.stderr, /mine|password is/);
});

test.serial(
  "a pod of the StatefulSet serves its own slice of the fleet, and answers the pod's probe",
  async (t) => {
    const [, set] = parseAllDocuments(read('kubernetes.yaml')).map((document) => document.toJS());
    const [{ command, env, readinessProbe }] = set.spec.template.spec.containers;
    const variables = Object.fromEntries(env.map(({ name, value = 'from-the-secret' }) => [name, value]));
    const pod = await contain(t, { ...variables, HOSTNAME: 'vts-sim-2' }, command.map(image.inside));
    t.deepEqual([pod.devices[0].name, pod.devices.at(-1).name], ['vtc-2001', 'vtc-3000']);
    t.is((await send(pod.httpUrl + readinessProbe.httpGet.path, { rejectUnauthorized: false })).code, 200);
    t.is(await pod.terminate(), 0);
  },
);

test.serial('the settings in the compose file and the containerlab topology take effect', async (t) => {
  const {
    build: { context, dockerfile },
    volumes,
  } = parse(read('compose.yaml')).services['vts-sim'];
  t.true(existsSync(join(projectPath('docker'), context, dockerfile)));
  t.is(image.inside(volumes[0].split(':')[1]), image.VOLUME);
  const node = await contain(t, {
    VTS_SIM_PASSWORD: '',
    ...parse(read('vts-sim.clab.yaml')).topology.nodes.west.env,
  });
  const [status] = JSON.parse(await shell('vts-sim status --json', image)).devices;
  t.like(status, { transactionMode: 'start-trans-running', autoConfig: true });
  t.is(await node.terminate(), 0);
});
