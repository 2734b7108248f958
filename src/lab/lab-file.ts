import { z } from 'zod';
import type { Warn } from '../common/errors.js';
import { quote } from '../common/wording.js';
import { type JsonNode, memberOf } from '../data/encoding/json-syntax.js';
import { flag, numeric, text, YamlFile } from '../data/files/yaml-file.js';
import { TRANSACTION_MODE_NAMES } from '../device/commit/transaction-modes.js';
import { CALL_HOME_FORM, parseCallHome } from './call-home-address.js';
import type { ModelOptions } from './device-model.js';
import {
  type DeviceSpec,
  type FleetOptions,
  LAST_PORT,
  MOST_DEVICES,
  numberedDevices,
} from './device-spec.js';

/** A name goes into file names, URLs and logs as it is. */
const NAME = /^[a-z\d][\w.-]{0,63}$/i;

const texts = z.union([text, z.array(text)]).optional();
const entryShape = z.strictObject({
  name: z
    .string()
    .regex(NAME, 'must be up to 64 letters, digits, "-", "_" and ".", and begin with a letter or digit'),
  count: numeric(z.int().min(1).max(MOST_DEVICES)).optional(),
  port: numeric(z.int().min(0).max(LAST_PORT)).optional(),
  'call-home': text.refine(parseCallHome, CALL_HOME_FORM).optional(),
  yang: texts,
  ned: text.optional(),
  'yang-path': texts,
  'disable-feature': texts,
  capabilities: text.optional(),
  exclude: texts,
  lenient: flag.optional(),
  config: text.optional(),
  empty: flag.optional(),
  'transaction-mode': z.enum(TRANSACTION_MODE_NAMES).optional(),
  'auto-config': flag.optional(),
  nmda: flag.optional(),
  nacm: flag.optional(),
  operational: text.optional(),
  replies: texts,
  stream: texts,
});
const labShape = z.strictObject({ devices: z.array(z.unknown()).min(1) });

type Entry = z.infer<typeof entryShape>;

/** The devices of the lab file or, without one, as many numbered devices as `--devices` asks for. */
export function deviceSpecsOf(options: FleetOptions, warn: Warn): DeviceSpec[] {
  if (options.lab === undefined) return numberedDevices(options);
  return new LabReader(new YamlFile(options.lab, warn), options).deviceSpecs();
}

class LabReader {
  /** The keys are in lower case, since names go into file names and some file systems ignore case. */
  private readonly lineOfName = new Map<string, number>();
  private readonly ownerOfPort = new Map<number, string>();
  private nextPort: number;

  constructor(
    private readonly yaml: YamlFile,
    private readonly defaults: FleetOptions,
  ) {
    this.nextPort = defaults.port;
  }

  deviceSpecs(): DeviceSpec[] {
    const { yaml } = this;
    yaml.read(yaml.root, labShape, 'a lab file');
    const list = memberOf(yaml.root, 'devices');
    const devices = (list?.kind === 'array' ? list.items : []).flatMap((node) => {
      const entry = yaml.read(node, entryShape, 'a device');
      const { name: stem, count, port: first } = entry;
      const model = { ...this.modelOf(entry, node), callHome: entry['call-home'] ?? this.defaults.callHome };
      return Array.from({ length: count ?? 1 }, (_, index) => {
        const name = this.claimName(count === undefined ? stem : `${stem}-${index + 1}`, node);
        return { node, model, name, port: first ? this.claimPort(first + index, name, node) : first };
      });
    });
    // Default ports are assigned last, so that none takes a port that a later device asks for.
    return devices.map(({ node, model, name, port }) => ({
      ...model,
      name,
      port: port ?? this.defaultPort(name, node),
    }));
  }

  private modelOf(entry: Entry, node: JsonNode): ModelOptions {
    const { yaml, defaults } = this;
    if (entry.config !== undefined && entry.empty) {
      yaml.fail(memberOf(node, 'empty') ?? node, 'config and empty exclude each other');
    }
    const listOf = (given: Entry['yang']): string[] | undefined =>
      typeof given === 'string' ? [given] : given;
    const path = (given: string | undefined): string | undefined => given && yaml.resolve(given);
    const paths = (given: Entry['yang']): string[] | undefined =>
      listOf(given)?.map((each) => yaml.resolve(each));
    const hasModules = entry.yang !== undefined || entry.ned !== undefined;
    return {
      yang: hasModules ? paths(entry.yang) : defaults.yang,
      ned: hasModules ? path(entry.ned) : defaults.ned,
      yangPath: paths(entry['yang-path']) ?? defaults.yangPath,
      disableFeature: listOf(entry['disable-feature']) ?? defaults.disableFeature,
      capabilities: path(entry.capabilities) ?? (hasModules ? undefined : defaults.capabilities),
      exclude: listOf(entry.exclude) ?? defaults.exclude,
      lenient: entry.lenient ?? defaults.lenient,
      allWarnings: defaults.allWarnings,
      config: entry.empty ? undefined : (path(entry.config) ?? defaults.config),
      empty: entry.config === undefined && (entry.empty ?? defaults.empty),
      transactionMode: entry['transaction-mode'] ?? defaults.transactionMode,
      autoConfig: entry['auto-config'] ?? defaults.autoConfig,
      nmda: entry.nmda ?? defaults.nmda,
      nacm: entry.nacm ?? defaults.nacm,
      operational: path(entry.operational) ?? defaults.operational,
      replies: paths(entry.replies) ?? defaults.replies,
      stream: listOf(entry.stream) ?? defaults.stream,
    };
  }

  private claimName(name: string, entry: JsonNode): string {
    const node = memberOf(entry, 'name') ?? entry;
    const line = this.lineOfName.get(name.toLowerCase());
    if (line !== undefined) this.yaml.fail(node, `the name ${quote(name)} is taken, on line ${line}`);
    this.lineOfName.set(name.toLowerCase(), node.line);
    if (this.lineOfName.size > MOST_DEVICES) {
      this.yaml.fail(entry, `a lab can have at most ${MOST_DEVICES} devices`);
    }
    return name;
  }

  private claimPort(port: number, name: string, entry: JsonNode): number {
    const node = memberOf(entry, 'port') ?? entry;
    const owner = this.ownerOfPort.get(port);
    if (owner !== undefined) this.yaml.fail(node, `port ${port} of ${name} is taken by ${owner}`);
    if (port > LAST_PORT) this.yaml.fail(node, `the port of ${name} would be past ${LAST_PORT}`);
    this.ownerOfPort.set(port, `${name}, on line ${node.line}`);
    return port;
  }

  private defaultPort(name: string, entry: JsonNode): number {
    if (this.nextPort === 0) return 0;
    while (this.ownerOfPort.has(this.nextPort)) this.nextPort++;
    return this.claimPort(this.nextPort, name, entry);
  }
}
