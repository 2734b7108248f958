import { UserError, type Warn } from '../../common/errors.js';
import { unknownName } from '../../common/wording.js';
import { packageOf } from '../../controller/device-schema.js';
import { downloadModules } from '../../netconf/client/download-modules.js';
import { type Endpoint, inSession } from '../../ssh/client.js';
import type { SchemaSources } from '../../yang/load.js';

/** A NED with only these modules of a device. The device's other modules supply imports, and no data. */
export async function partialNed(
  endpoint: Endpoint,
  modules: readonly string[],
  warn: Warn,
): Promise<SchemaSources> {
  const { files, features } = await inSession(
    endpoint,
    () => undefined,
    (client) => downloadModules(client, warn),
  );
  const fileOf = new Map(Object.keys(files).map((file) => [file.replace(/(?:@.*)?\.yang$/, ''), file]));
  const chosen = modules.map((name) => {
    const file = fileOf.get(name);
    if (file === undefined) {
      throw new UserError(unknownName('module of the device', name, [...fileOf.keys()]));
    }
    return file;
  });
  const all = packageOf(files);
  const ned = { ...all, modules: chosen, others: all.modules.filter((file) => !chosen.includes(file)) };
  return { paths: [], ned, enabledFeatures: features };
}
