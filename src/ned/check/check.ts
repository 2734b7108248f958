import type { Warn } from '../../common/errors.js';
import { filesIn } from '../../common/folders.js';
import { schemaOfModules } from '../../controller/device-schema.js';
import { RemoteDevice } from '../../controller/remote-device.js';
import { metaDataFiles, readNedPackage } from '../../lab/ned-package.js';
import {
  announcedModules,
  type AnnouncedModules,
  featuresOf,
} from '../../netconf/client/announced-modules.js';
import type { NetconfClient } from '../../netconf/client/client.js';
import { type DeviceModules, downloadFiles } from '../../netconf/client/download-modules.js';
import { RemoteError } from '../../netconf/client/errors.js';
import { type CheckHostKey, type Endpoint, inSession } from '../../ssh/client.js';
import { VTS_MODULES } from '../../vts/files.js';
import type { Schema } from '../../yang/schema.js';
import { YANG_FILE } from '../../yang/source/finder.js';
import type { NedPackage } from '../../yang/source/ned-files.js';
import { EXTENSION_MODULES, moduleNameOfFile } from '../package-modules.js';
import { compareModules, modulesLacking } from './compare-modules.js';
import { compareNodes } from './compare-nodes.js';
import { checkMetaData } from './meta-data.js';
import { judgeNewerRevisions } from './newer-revisions.js';
import { compilePackage } from './package.js';
import { type Finding, type Kind, KINDS, type Report, warning } from './report.js';
import { checkRunning } from './running.js';
import { type Connect, type Schemas, type WriteOptions, WriteTest } from './write-test.js';

export interface CheckOptions {
  readonly endpoint: Endpoint;
  readonly checkHostKey: CheckHostKey;
  readonly yangPath: readonly string[];
  /** Whether a warning fails the check too. */
  readonly strict?: boolean | undefined;
  /** The options of the write test. If undefined, the device is only read. */
  readonly write: WriteOptions | undefined;
}

const OF_WRITING: readonly Kind[] = ['unreached', 'read-back', 'side-effect', 'remainder'];
const OF_NODES: readonly Kind[] = ['node', 'type', 'keys'];

/** Says whether the NED at `path` works with a device. */
export async function checkNed(path: string, options: CheckOptions, warn: Warn): Promise<Report> {
  const { endpoint, checkHostKey, yangPath, strict = false, write } = options;
  const ned = readNedPackage(path);
  const metaData = metaDataFiles(path, ned).flatMap((file) => checkMetaData(file, ned.contents.get(file)));
  const session: Connect = (work) => inSession(endpoint, checkHostKey, work);
  const { schemas, findings, comparesNodes, advice } = await inspect(session, ned, yangPath, warn);
  const written = write && (await new WriteTest(schemas, write).run(session));
  const all = [...metaData, ...findings, ...(written?.findings ?? [])];
  return {
    ok:
      written?.coverage.stopped === undefined && all.every(({ severity }) => severity !== 'error' && !strict),
    strict,
    modules: [...schemas.modules].sort(),
    checked: KINDS.filter(
      (kind) =>
        (write !== undefined || !OF_WRITING.includes(kind)) &&
        (comparesNodes || !OF_NODES.includes(kind) || (kind === 'type' && write !== undefined)),
    ),
    findings: KINDS.flatMap((kind) => all.filter((finding) => finding.kind === kind)),
    coverage: written?.coverage,
    advice,
  };
}

async function inspect(
  session: Connect,
  ned: NedPackage,
  yangPath: readonly string[],
  warn: Warn,
): Promise<{ schemas: Schemas; findings: Finding[]; comparesNodes: boolean; advice: string | undefined }> {
  // A device would drop a session that stays silent while a large set of modules compiles.
  const { announced, files } = await session(async (client) => ({
    announced: await announcedModules(client),
    files: await deviceFiles(client, warn),
  }));
  const compiled = compilePackage(withBuiltInModules(ned, files), yangPath, announced);
  const modules = new Set(compiled.modules.map(({ name }) => name).filter((name) => announced.has(name)));
  const device = deviceSchema(files, announced, yangPath, warn);
  const comparable = new Set([...modules].filter((name) => device?.modules.named(name)?.implemented));
  const newer = device && judgeNewerRevisions(compiled.managed, device, comparable);
  const behind = {
    revised: newer?.compatible ?? new Set<string>(),
    lacking: modulesLacking(compiled, announced, device),
  };
  const unrevised = new Set([...comparable].filter((name) => !behind.revised.has(name)));
  const findings = [
    ...compiled.findings,
    ...compareModules(compiled, announced, device, newer?.findings ?? new Map()),
    ...[...modules]
      .filter((name) => !comparable.has(name))
      .map((name) =>
        warning(
          'module',
          name,
          'the device gives no copy of it that compiles, so its nodes are not compared',
        ),
      ),
    ...(device ? compareNodes(compiled.managed, device, unrevised) : []),
    ...(await session((client) => checkRunning(new RemoteDevice(client), compiled.managed, behind))),
  ];
  const isComplete = device !== undefined && comparable.size === modules.size;
  return {
    schemas: { ned: compiled.managed, device: isComplete ? device : compiled.managed, modules },
    findings,
    comparesNodes: comparable.size > 0,
    advice: adviceOn([...(newer?.findings.keys() ?? []), ...behind.lacking]),
  };
}

function adviceOn(newerModules: readonly string[]): string | undefined {
  if (newerModules.length === 0) return undefined;
  const exported = filesIn(VTS_MODULES, YANG_FILE, false).map(moduleNameOfFile);
  const how = newerModules.every((name) => exported.includes(name))
    ? 'run vts-sim ned export'
    : "vts-sim clone saves the device's modules";
  return `The device has newer or further modules. A newer NED can be exported: ${how}.`;
}

function deviceFiles(client: NetconfClient, warn: Warn): Promise<DeviceModules['files']> {
  return downloadFiles(client, warn).catch((failure: unknown) => {
    if (!(failure instanceof RemoteError)) throw failure;
    warn(`the device does not give its modules: ${failure.message}`);
    return {};
  });
}

/** NSO has `tailf-common` built in. Without a copy, the NED's uses of its types would differ from the device's. */
function withBuiltInModules(ned: NedPackage, files: DeviceModules['files']): NedPackage {
  const builtIn = Object.entries(files)
    .filter(([file]) => EXTENSION_MODULES.includes(moduleNameOfFile(file)))
    .map(([file, text]) => [`(device)/${file}`, Buffer.from(text)] as const);
  return {
    ...ned,
    others: [...ned.others, ...builtIn.map(([file]) => file)],
    contents: new Map([...ned.contents, ...builtIn]),
  };
}

function deviceSchema(
  files: DeviceModules['files'],
  announced: AnnouncedModules,
  importPaths: readonly string[],
  warn: Warn,
): Schema | undefined {
  if (Object.keys(files).length === 0) return undefined;
  return schemaOfModules({ files, features: featuresOf(announced) }, warn, importPaths);
}
