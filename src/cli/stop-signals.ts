import { once } from 'node:events';
import { constants } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';

// Node runs a signal's listener only between tasks, and starting or stopping a large lab is one long task. So
// there are listeners only while the lab serves. At other times the system ends the process at once, and the
// state survives that as it does a crash.

const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;
/** One Ctrl-C can arrive twice: from the terminal, and from a parent such as npm that passes it on. */
const REPEAT_MILLISECONDS = 50;

/** Resolves after SIGINT or SIGTERM. From then on, another one ends the process at once. */
export async function stopSignal(): Promise<void> {
  let listener = (): void => undefined;
  await new Promise<void>((resolve) => {
    listener = (): void => resolve();
    for (const signal of STOP_SIGNALS) process.on(signal, listener);
  });
  await sleep(REPEAT_MILLISECONDS);
  for (const signal of STOP_SIGNALS) process.off(signal, listener);
}

/**
 * Runs this same command as a child, passes the stop signals on to it, and gives its exit status. A container's
 * process 1 needs this, since Linux drops the signals that process 1 has no listener for.
 */
export async function runAsChild(): Promise<number> {
  const { spawn } = await import('node:child_process');
  for (const signal of STOP_SIGNALS) process.on(signal, () => child.kill(signal));
  const child = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(1)], {
    stdio: 'inherit',
  });
  const [status, signal] = (await once(child, 'exit')) as [number, null] | [null, NodeJS.Signals];
  // Shells report an end by a signal in this way.
  return signal === null ? status : 128 + constants.signals[signal];
}
