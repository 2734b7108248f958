import { randomUUID } from 'node:crypto';
import { copyFileSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Login } from '../common/credentials.js';
import { required } from '../common/errors.js';
import type { Log } from '../common/log.js';
import { listing } from '../common/wording.js';
import { ModuleStore } from '../controller/module-store.js';
import { ControlClient } from '../http/control/client.js';
import type { DeviceStatus } from '../http/control/documents.js';
import { type LabOptions, startLab } from '../lab/lab.js';
import { Models } from '../lab/models.js';
import { type Endpoint, inSession } from '../ssh/client.js';
import { StateFolder } from '../store/state-folder.js';
import type { Schema } from '../yang/schema.js';
import type { Start } from './drill.js';

export interface DrillDevice {
  readonly name: string;
  readonly control: ControlClient;
  /** With the login of the lab's `--user`. */
  readonly endpoint: Endpoint;
}

/** A lab that is ready for a drill. */
export interface DrillLab {
  readonly devices: readonly [DrillDevice, ...DrillDevice[]];
  /** The modules as controllers download them. All drills share this, since compiling them is slow. */
  readonly modules: ModuleStore;
  /** The login of one of the drill's users or, for undefined, of the lab's `--user`. */
  loginOf(user: string | undefined): Login;
  release(): Promise<void>;
}

/** Provides a lab in a drill's start state, or the reason why the drill must be skipped. */
export type LabProvider = (start: Start) => Promise<DrillLab | { readonly skipReason: string }>;

const TIMEOUT_MILLISECONDS = 20_000;

/** A new lab for each drill, with its state below `scratch`. */
export function newLabs(options: Omit<LabOptions, 'state'>, scratch: string, log: Log): LabProvider {
  let count = 0;
  const modules = new ModuleStore(scratch, undefined, (warning) => log.warn({}, warning));
  const models = new Models(() => (warning) => log.warn({}, warning));
  const stateOf = (number: number): string => join(scratch, `lab-${number}`);
  return async (start) => {
    const state = stateOf(++count);
    mkdirSync(state, { mode: 0o700 });
    // Reuse the previous lab's keys: they are slow to generate, and NSO would reject a changed host key.
    for (const name of count > 1 ? readdirSync(stateOf(count - 1)) : []) {
      if (/^(?:ssh|tls)_/.test(name)) copyFileSync(join(stateOf(count - 1), name), join(state, name));
    }
    const { transactionMode = options.transactionMode, autoConfig = options.autoConfig } = start;
    const { nacm = options.nacm, nmda = options.nmda } = start;
    // Drill files hold no passwords, so each of their users gets a random one.
    const users = start.users
      .filter((name) => name !== options.user)
      .map((name) => ({ name, password: randomUUID(), authorizedKeys: [], groups: [] }));
    const loginOf = (name: string | undefined): Login => {
      const own = users.find((user) => user.name === name);
      return { user: own?.name ?? options.user, password: own?.password ?? options.password };
    };
    const settings = {
      state,
      transactionMode,
      autoConfig,
      nacm,
      nmda,
      stream: start.streams,
      devices: start.devices,
      users,
      models,
    };
    const running = await startLab({ ...options, ...settings }, log);
    try {
      const devices: DrillDevice[] = [];
      for (const { name } of running.devices) {
        devices.push(await prepare(ControlClient.local(new StateFolder(state), name), options, start));
      }
      const [first, ...others] = devices;
      return {
        devices: [required(first, 'a device'), ...others],
        modules,
        loginOf,
        release: () => running.stop(),
      };
    } catch (error) {
      await running.stop();
      throw error;
    }
  };
}

/**
 * Uses a lab that is already running. Each drill resets it, but the earlier configuration stays in its
 * history.
 */
export function runningLab(lab: ControlClient, login: Login, modules: ModuleStore): LabProvider {
  return async (start) => {
    const skipReason = whyLabDoesNotSuit(start, await lab.deviceStatus());
    if (skipReason !== undefined) return { skipReason };
    const release = async (): Promise<void> => {
      await lab.delete('/faults');
      await lab.post('/events/random', { rate: 0 });
    };
    return {
      devices: [await prepare(lab, login, start)],
      modules,
      loginOf: () => ({ user: login.user, password: login.password }),
      release,
    };
  };
}

/** Why a device that is already running cannot be brought into a drill's start state, if it cannot. */
export function whyLabDoesNotSuit(
  start: Start,
  { transactionMode, autoConfig, nacm, nmda }: DeviceStatus,
): string | undefined {
  if (start.devices > 1) return `it needs a new lab, with ${start.devices} devices`;
  if (start.users.length > 0) return `it needs a new lab, with logins for ${listing(start.users)}`;
  if ((start.transactionMode ?? transactionMode) !== transactionMode) {
    return `it needs a lab with --transaction-mode ${start.transactionMode}`;
  }
  for (const [option, needed, isOn] of [
    ['--auto-config', start.autoConfig, autoConfig],
    ['--nacm', start.nacm, nacm],
    ['--nmda', start.nmda, nmda],
  ] as const) {
    if (needed === !isOn) return `it needs a lab ${isOn ? 'without' : 'with'} ${option}`;
  }
  return undefined;
}

/** The schema of a lab's devices. The host key is not checked, since the lab is our own. */
export async function schemaOfLab({ devices: [first], modules }: DrillLab): Promise<Schema> {
  return modules.schemaOf(
    await inSession(
      first.endpoint,
      () => undefined,
      (client) => modules.learn(client),
    ),
  );
}

async function prepare(
  lab: ControlClient,
  { user, password }: Login,
  { config }: Start,
): Promise<DrillDevice> {
  await lab.delete('/faults');
  await lab.post('/reset', { file: config?.file, content: config?.text });
  const { name, port } = await lab.deviceStatus();
  return {
    name,
    control: lab,
    endpoint: { host: lab.host, port, user, password, timeout: TIMEOUT_MILLISECONDS },
  };
}
