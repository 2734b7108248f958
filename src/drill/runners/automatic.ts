import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { required, type Warn } from '../../common/errors.js';
import { Network } from '../../controller/network.js';
import { type NsoAccess, RestconfNso } from '../../controller/restconf-nso.js';
import type { Endpoint } from '../../ssh/client.js';
import type { ControllerSpec } from '../drill.js';
import type { Observation } from '../expectations.js';
import { type DrillLab, schemaOfLab } from '../lab-provider.js';
import {
  type ActionRunner,
  devicesOf,
  observationOf,
  type RunnerFactory,
  whyNsoCannotPlay,
} from './action-runner.js';
import { partialNed } from './partial-ned.js';

/**
 * Runs actions with the built-in controller. The lab tells controllers apart by user and address, so an
 * additional one without a user of its own connects from its own loopback address. That needs Linux, where
 * all of 127.0.0.0/8 is usable.
 */
export async function builtInRunner(
  drillLab: DrillLab,
  { user, modules }: ControllerSpec,
  scratch: string,
  warn: Warn,
  index = 0,
): Promise<ActionRunner> {
  const [{ endpoint: first }] = drillLab.devices;
  const hasOwnAddress =
    index > 0 && user === undefined && process.platform === 'linux' && first.host === '127.0.0.1';
  const endpointOf = (device: string): Endpoint => ({
    ...required(
      drillLab.devices.find(({ name }) => name === device),
      device,
    ).endpoint,
    ...drillLab.loginOf(user),
    localAddress: hasOwnAddress ? `127.0.0.${1 + index}` : undefined,
  });
  const ned = modules && (await partialNed(first, modules, warn));
  const network = new Network(
    { cdb: mkdtempSync(join(scratch, 'cdb-')), endpointOf, ned, validate: true },
    warn,
    ned ? undefined : drillLab.modules,
  );
  return {
    async run(action, devices) {
      const outcome = await network.perform(
        action,
        devices.map(({ name }) => name),
      );
      return (action.name === 'commit' ? [outcome] : outcome.devices).map(observationOf);
    },
  };
}

export function nsoRunner(
  access: Omit<NsoAccess, 'device'>,
  nsoDevice: string | undefined,
  warn: Warn,
): RunnerFactory {
  return async (drillLab, controller) => {
    const skipReason = whyNsoCannotPlay(drillLab.devices.length, controller, nsoDevice);
    if (skipReason !== undefined) return { skipReason };
    const [first] = drillLab.devices;
    const schema = await schemaOfLab(drillLab);
    const nsoFor = (name: string): RestconfNso =>
      new RestconfNso({ ...access, device: nsoDevice ?? name }, schema, warn);
    return {
      async run(action, devices) {
        const names = devicesOf(action, devices, warn).map(({ name }) => name);
        if (action.name === 'commit' && names.length > 1) {
          return [observationOf(await nsoFor(first.name).commitOnAll(action, names))];
        }
        const observations: Observation[] = [];
        for (const name of names) observations.push(observationOf(await nsoFor(name).perform(action)));
        return observations;
      },
    };
  };
}
