import { UserError, type Warn } from '../../common/errors.js';
import { unknownName } from '../../common/wording.js';
import { compileWhatCompiles } from '../../controller/device-schema.js';
import { downloadModules } from '../../netconf/client/download-modules.js';
import { type Endpoint, inSession } from '../../ssh/client.js';
import { loadSchema, type SchemaSources } from '../../yang/load.js';

const ignore = (): void => undefined;

/** A NED with only these modules of a device. The device's other modules supply imports, and no data. */
export async function partialNed(
  endpoint: Endpoint,
  modules: readonly string[],
  warn: Warn,
): Promise<SchemaSources> {
  const { files, features } = await inSession(endpoint, ignore, (client) => downloadModules(client, warn));
  const fileOf = new Map(Object.keys(files).map((file) => [file.replace(/(?:@.*)?\.yang$/, ''), file]));
  const chosen = modules.map((name) => {
    const file = fileOf.get(name);
    if (file === undefined) {
      throw new UserError(unknownName('module of the device', name, [...fileOf.keys()]));
    }
    return file;
  });
  const ned = {
    modules: chosen,
    others: Object.keys(files).filter((file) => !chosen.includes(file)),
    contents: new Map(Object.entries(files).map(([file, text]) => [file, Buffer.from(text)])),
  };
  const { disabledFeatures } = compileWhatCompiles(
    ned,
    features,
    (each, disabled) => loadSchema({ paths: [], ned: each, disabledFeatures: disabled }, ignore),
    (error) => {
      throw error;
    },
  );
  return { paths: [], ned, disabledFeatures };
}
