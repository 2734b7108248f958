import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import type { Warn } from '../../common/errors.js';
import { Controller } from '../../controller/controller.js';
import { learnSchema } from '../../controller/device-copy.js';
import { type NsoAccess, RestconfNso } from '../../controller/restconf-nso.js';
import type { DrillLab } from '../lab-provider.js';
import { type ActionRunner, type RunnerFactory, runnerOf } from './action-runner.js';

/**
 * Runs actions with the built-in controller. The lab tells controllers apart by address, so each additional
 * one connects from its own loopback address. That needs Linux, where all of 127.0.0.0/8 is usable.
 */
export function builtInRunner(
  { device, endpoint }: DrillLab,
  scratch: string,
  warn: Warn,
  index = 0,
): ActionRunner {
  const hasOwnAddress = index > 0 && process.platform === 'linux' && endpoint.host === '127.0.0.1';
  const localAddress = hasOwnAddress ? `127.0.0.${1 + index}` : undefined;
  const cdb = mkdtempSync(join(scratch, 'cdb-'));
  return runnerOf(
    new Controller({ device, cdb, endpoint: { ...endpoint, localAddress }, validate: true }, warn),
  );
}

export function nsoRunner(
  access: Omit<NsoAccess, 'device'>,
  device: string | undefined,
  warn: Warn,
): RunnerFactory {
  return async (drillLab) =>
    runnerOf(
      new RestconfNso(
        { ...access, device: device ?? drillLab.device },
        await learnSchema(drillLab.endpoint, warn),
        warn,
      ),
    );
}
