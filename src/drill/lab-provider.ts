import { copyFileSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Login } from '../common/credentials.js';
import type { Log } from '../common/log.js';
import { ControlClient } from '../http/control/client.js';
import { type LabOptions, startLab } from '../lab/lab.js';
import type { Endpoint } from '../ssh/client.js';
import { StateFolder } from '../store/state-folder.js';
import type { Start } from './drill.js';

/** A lab that is ready for a drill. */
export interface DrillLab {
  readonly lab: ControlClient;
  readonly device: string;
  readonly endpoint: Endpoint;
  release(): Promise<void>;
}

/** Provides a lab in a drill's start state, or the reason why the drill must be skipped. */
export type LabProvider = (start: Start) => Promise<DrillLab | { readonly skipReason: string }>;

const TIMEOUT_MILLISECONDS = 20_000;

/** A new lab for each drill, with its state below `scratch`. */
export function newLabs(options: Omit<LabOptions, 'state'>, scratch: string, log: Log): LabProvider {
  let count = 0;
  const stateOf = (number: number): string => join(scratch, `lab-${number}`);
  return async (start) => {
    const state = stateOf(++count);
    mkdirSync(state, { mode: 0o700 });
    // Reuse the previous lab's keys: they are slow to generate, and NSO would reject a changed host key.
    for (const name of count > 1 ? readdirSync(stateOf(count - 1)) : []) {
      if (/^(?:ssh|tls)_/.test(name)) copyFileSync(join(stateOf(count - 1), name), join(state, name));
    }
    const { transactionMode = options.transactionMode, autoConfig = options.autoConfig } = start;
    const running = await startLab({ ...options, state, transactionMode, autoConfig }, log);
    try {
      const drillLab = await prepare(ControlClient.local(new StateFolder(state), undefined), options, start);
      return { ...drillLab, release: () => running.stop() };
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
export function runningLab(lab: ControlClient, login: Login): LabProvider {
  return async (start) => {
    const { transactionMode, autoConfig } = await lab.deviceStatus();
    if ((start.transactionMode ?? transactionMode) !== transactionMode) {
      return { skipReason: `it needs a lab with --transaction-mode ${start.transactionMode}` };
    }
    if ((start.autoConfig ?? autoConfig) !== autoConfig) {
      return { skipReason: `it needs a lab ${autoConfig ? 'without' : 'with'} --auto-config` };
    }
    const release = async (): Promise<void> => {
      await lab.delete('/faults');
      await lab.post('/events/random', { rate: 0 });
    };
    return { ...(await prepare(lab, login, start)), release };
  };
}

async function prepare(
  lab: ControlClient,
  { user, password }: Login,
  { config }: Start,
): Promise<Omit<DrillLab, 'release'>> {
  await lab.delete('/faults');
  await lab.post('/reset', { file: config?.file, content: config?.text });
  const { name, port } = await lab.deviceStatus();
  return {
    lab,
    device: name,
    endpoint: { host: lab.host, port, user, password, timeout: TIMEOUT_MILLISECONDS },
  };
}
