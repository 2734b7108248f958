import type { Warn } from '../../common/errors.js';
import { atOnce } from '../../common/work.js';
import { compileDeviceModules } from '../../controller/device-schema.js';
import { RemoteDevice } from '../../controller/remote-device.js';
import { validateTree } from '../../data/validate/validate.js';
import { readNedPackage } from '../../lab/ned-package.js';
import {
  announcedModules,
  type AnnouncedModules,
  featuresOf,
} from '../../netconf/client/announced-modules.js';
import type { NetconfClient } from '../../netconf/client/client.js';
import { downloadFiles } from '../../netconf/client/download-modules.js';
import { RemoteError } from '../../netconf/client/errors.js';
import { type CheckHostKey, type Endpoint, inSession } from '../../ssh/client.js';
import { formatPath } from '../../yang/instance-path.js';
import { loadSchema } from '../../yang/load.js';
import type { Schema } from '../../yang/schema.js';
import type { NedPackage } from '../../yang/source/ned-files.js';
import { compareModules } from './compare-modules.js';
import { compareNodes } from './compare-nodes.js';
import { compilePackage } from './package.js';
import { error, type Finding, type Kind, KINDS, type Report, warning } from './report.js';
import { type Schemas, type WriteOptions, WriteTest } from './write-test.js';

export interface CheckOptions {
  readonly endpoint: Endpoint;
  readonly checkHostKey: CheckHostKey;
  readonly yangPath: readonly string[];
  /** The options of the write test. If undefined, the device is only read. */
  readonly write: WriteOptions | undefined;
}

const OF_WRITING: readonly Kind[] = ['unreached', 'read-back', 'side-effect', 'remainder'];
const OF_NODES: readonly Kind[] = ['node', 'type', 'keys'];

/** Says whether the NED at `path` works with a device. */
export async function checkNed(path: string, options: CheckOptions, warn: Warn): Promise<Report> {
  const { endpoint, checkHostKey, yangPath, write } = options;
  const ned = readNedPackage(path);
  const { schemas, findings, comparesNodes } = await inSession(endpoint, checkHostKey, (client) =>
    inspect(client, ned, yangPath, warn),
  );
  const written =
    write && (await new WriteTest(schemas, write).run((work) => inSession(endpoint, checkHostKey, work)));
  const all = [...findings, ...(written?.findings ?? [])];
  return {
    ok: written?.coverage.stopped === undefined && all.every(({ severity }) => severity !== 'error'),
    modules: [...schemas.modules].sort(),
    checked: KINDS.filter(
      (kind) =>
        (write !== undefined || !OF_WRITING.includes(kind)) && (comparesNodes || !OF_NODES.includes(kind)),
    ),
    findings: KINDS.flatMap((kind) => all.filter((finding) => finding.kind === kind)),
    coverage: written?.coverage,
  };
}

async function inspect(
  client: NetconfClient,
  ned: NedPackage,
  yangPath: readonly string[],
  warn: Warn,
): Promise<{ schemas: Schemas; findings: Finding[]; comparesNodes: boolean }> {
  const announced = await announcedModules(client);
  const compiled = compilePackage(ned, yangPath, announced);
  const modules = new Set(compiled.modules.map(({ name }) => name).filter((name) => announced.has(name)));
  const device = await deviceSchema(client, announced, yangPath, warn);
  const comparable = new Set([...modules].filter((name) => device?.modules.named(name)?.implemented));
  const findings = [
    ...compiled.findings,
    ...compareModules(compiled, announced, device),
    ...[...modules]
      .filter((name) => !comparable.has(name))
      .map((name) =>
        warning(
          'module',
          name,
          'the device gives no copy of it that compiles, so its nodes are not compared',
        ),
      ),
    ...(device ? compareNodes(compiled.managed, device, comparable) : []),
    ...(await checkRunning(new RemoteDevice(client), compiled.managed)),
  ];
  const isComplete = device !== undefined && comparable.size === modules.size;
  return {
    schemas: { ned: compiled.managed, device: isComplete ? device : compiled.managed, modules },
    findings,
    comparesNodes: comparable.size > 0,
  };
}

async function deviceSchema(
  client: NetconfClient,
  announced: AnnouncedModules,
  importPaths: readonly string[],
  warn: Warn,
): Promise<Schema | undefined> {
  const files = await downloadFiles(client, warn).catch((failure: unknown) => {
    if (!(failure instanceof RemoteError)) throw failure;
    warn(`the device does not give its modules: ${failure.message}`);
    return {};
  });
  if (Object.keys(files).length === 0) return undefined;
  return compileDeviceModules(
    { files, features: featuresOf(announced) },
    (ned, disabledFeatures) => loadSchema({ paths: [], ned, importPaths, disabledFeatures }, () => undefined),
    warn,
  ).schema;
}

async function checkRunning(remote: RemoteDevice, schema: Schema): Promise<Finding[]> {
  const { tree, errors } = await remote.readWhatFits(schema);
  const findings = new Map<string, Finding>();
  for (const { tag, message, details } of [...errors, ...atOnce(validateTree(schema, tree))]) {
    const path = formatPath(details.path ?? []);
    // A mandatory leaf with an invalid value was dropped on reading. Do not also report it as missing.
    if (tag === 'missing-element' && findings.has(path)) continue;
    // Data of a module that the NED lacks is only a warning: NSO does not manage it.
    const finding = (tag === 'unknown-namespace' ? warning : error)('config', path, message);
    findings.set(findings.has(path) ? `${path} ${message}` : path, finding);
  }
  return [...findings.values()];
}
