import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import type { Warn } from '../../common/errors.js';
import { Controller } from '../../controller/controller.js';
import { learnSchema } from '../../controller/device-copy.js';
import { type NsoAccess, RestconfNso } from '../../controller/restconf-nso.js';
import type { Stage } from '../venue.js';
import { type Casting, type Player, playerOf } from './player.js';

/** The lab tells controllers apart by address, and on Linux all of 127/8 is at hand for those after the first. */
export function standIn({ device, endpoint }: Stage, scratch: string, warn: Warn, index = 0): Player {
  const hasOwnAddress = index > 0 && process.platform === 'linux' && endpoint.host === '127.0.0.1';
  const localAddress = hasOwnAddress ? `127.0.0.${1 + index}` : undefined;
  const cdb = mkdtempSync(join(scratch, 'cdb-'));
  return playerOf(
    new Controller({ device, cdb, endpoint: { ...endpoint, localAddress }, validate: true }, warn),
  );
}

export function realNso(access: Omit<NsoAccess, 'device'>, device: string | undefined, warn: Warn): Casting {
  return async (stage) =>
    playerOf(
      new RestconfNso(
        { ...access, device: device ?? stage.device },
        await learnSchema(stage.endpoint, warn),
        warn,
      ),
    );
}
