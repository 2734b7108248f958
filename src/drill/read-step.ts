import type { z } from 'zod';
import type { Warn } from '../common/errors.js';
import type { TextSource } from '../common/text-file.js';
import { type Action, ACTION_NAMES } from '../controller/action.js';
import { checkFlags } from '../controller/commit/plan.js';
import { type JsonNode, memberOf } from '../data/encoding/json-syntax.js';
import { itemsOf, type YamlFile } from '../data/files/yaml-file.js';
import { RpcError } from '../data/rpc-error.js';
import { ALL_EVENTS } from '../lab/catalog.js';
import { FAULT_KINDS, type FaultKindName } from '../simulator/faults/fault-kinds.js';
import { FAULT_VALUES } from '../simulator/faults/fault-values.js';
import { VTS_FILE_DIALECT } from '../vts/dialect.js';
import type { Expectations, Instruction, Step } from './drill.js';
import { readData } from './read-data.js';
import { STEP_SHAPES } from './shape.js';

type Kind = keyof typeof STEP_SHAPES;
type Given<K extends Kind> = z.infer<(typeof STEP_SHAPES)[K]>;

const KINDS = Object.keys(STEP_SHAPES) as Kind[];
const STEP_KEYS = [...new Set(Object.values(STEP_SHAPES).flatMap(({ shape }) => Object.keys(shape)))];
const EXPECT_KEYS = ['result', 'error', 'diff', 'status', 'data', 'changed-by'];
const ACTION_OF_KEY = { config: 'commit', flags: 'commit', paths: 'partial-sync-from' };

/** The names that a drill's `start` gives its steps to use. */
export interface DeclaredNames {
  readonly devices: readonly string[];
  readonly users: readonly string[];
  readonly controllers: readonly string[];
}

/** Reads the steps of a drill. Errors that do not stop the reading of a step are left with the `YamlFile`. */
export class StepReader {
  constructor(
    private readonly yaml: YamlFile,
    private readonly names: DeclaredNames | undefined,
    private readonly warn: Warn,
  ) {}

  /** Undefined if a misspelt key hides what kind of step it is. */
  read(whole: JsonNode): Step | undefined {
    const { yaml, names } = this;
    const [node, hasUnknownKeys] = this.withoutUnknownKeys(whole);
    const [kind, second = 'say'] = KINDS.filter((each) => memberOf(node, each));
    if (hasUnknownKeys && (kind === undefined || kind === 'expect' || kind === 'say')) return undefined;
    if (kind === undefined) return yaml.fail(node, `a step needs one of: ${KINDS.join(', ')}`);
    if (second !== 'expect' && second !== 'say') {
      yaml.fail(node, `${kind} and ${second} are two steps; start the second with "- "`);
    }
    if (names) {
      this.checkNames(node, 'device', 'device of this drill', names.devices);
      this.checkNames(node, 'user', 'user in start.users', names.users);
      // Without named controllers in `start`, `as` may give any name.
      if (names.controllers.length > 0) this.checkNames(node, 'as', 'controller', names.controllers);
    }
    const [{ say, device, user, expect = {} }, instruction] = this.instruction(node, kind);
    const devices =
      device === undefined
        ? device
        : [...new Set([device].flat())].map((name) => names?.devices.indexOf(name) ?? 0);
    return { line: node.line, say, devices, user, instruction, expect: expectationsOf(expect) };
  }

  private withoutUnknownKeys(node: JsonNode): [JsonNode, hadAny: boolean] {
    if (node.kind !== 'object') return [node, false];
    const { yaml } = this;
    const members = node.members.filter(([key, value]) => {
      if (STEP_KEYS.includes(key)) return true;
      yaml.attempt(() =>
        EXPECT_KEYS.includes(key)
          ? yaml.fail(value, `${key} belongs under expect`)
          : yaml.refuseUnknown(value, key, 'key of a step', STEP_KEYS),
      );
      return false;
    });
    return [{ ...node, members }, members.length < node.members.length];
  }

  private checkNames(step: JsonNode, key: string, what: string, known: readonly string[]): void {
    for (const node of itemsOf(memberOf(step, key))) {
      if (!('text' in node) || known.includes(node.text)) continue;
      this.yaml.attempt(() => this.yaml.refuseUnknown(node, node.text, what, known));
    }
  }

  private instruction(
    node: JsonNode,
    kind: Kind,
  ): [Pick<Given<'controller'> & Given<'rest'>, 'say' | 'expect' | 'device' | 'user'>, Instruction] {
    const { yaml } = this;
    const subject = `a step with ${kind}`;
    switch (kind) {
      case 'controller': {
        this.checkKeysOfAction(node);
        const changes = this.data(memberOf(node, 'config'));
        const given = yaml.read(node, STEP_SHAPES[kind], subject);
        return [given, { kind, action: this.action(node, given, changes), as: given.as }];
      }
      case 'event': {
        const given = yaml.read(node, STEP_SHAPES[kind], subject);
        const parameters = this.parameters(node, given.event, eventParameters(given.event));
        return [given, { kind, name: given.event, parameters }];
      }
      case 'fault': {
        const given = yaml.read(node, STEP_SHAPES[kind], subject);
        const known = Object.keys(FAULT_KINDS[given.fault].parameters);
        if (given.fault === 'race') known.push(...eventParameters(String(given.with?.event ?? 'gui-edit')));
        const parameters = this.parameters(node, given.fault, known);
        this.checkFaultValues(node, given.fault, new Map(Object.entries(parameters)));
        return [given, { kind, name: given.fault, parameters }];
      }
      case 'clear': {
        const given = yaml.read(node, STEP_SHAPES[kind], subject);
        return [given, { kind, name: given.clear }];
      }
      case 'rest': {
        const body = this.data(memberOf(node, 'body'));
        const given = yaml.read(node, STEP_SHAPES[kind], subject);
        const [method = '', path = ''] = given.rest.split(/ +/);
        return [given, { kind, method, path, body }];
      }
      case 'wait': {
        const given = yaml.read(node, STEP_SHAPES[kind], subject);
        return [given, { kind, seconds: given.wait }];
      }
      case 'expect': {
        const given = yaml.read(node, STEP_SHAPES[kind], 'a step that only expects');
        if (Object.keys(given.expect).length === 0) yaml.fail(node, 'expect needs data or changed-by');
        return [given, { kind }];
      }
      case 'say':
        return [yaml.read(node, STEP_SHAPES[kind], 'a step with only say'), { kind }];
    }
  }

  private checkKeysOfAction(node: JsonNode): void {
    const given = memberOf(node, 'controller');
    const name = ACTION_NAMES.find((each) => given?.kind === 'string' && given.text === each);
    for (const [key, owner] of name ? Object.entries(ACTION_OF_KEY) : []) {
      const member = memberOf(node, key);
      if (member && name !== owner) {
        this.yaml.attempt(() => this.yaml.fail(member, `${key} is for ${owner} only`));
      }
    }
  }

  private action(node: JsonNode, given: Given<'controller'>, changes: TextSource | undefined): Action {
    const name = given.controller;
    const flags = [given.flags ?? []].flat();
    if (flags.includes('no-overwrite') && flags.includes('no-out-of-sync-check')) {
      this.yaml.fail(node, 'no-overwrite and no-out-of-sync-check exclude each other');
    }
    this.yaml.at(node, () => checkFlags(flags));
    const need = (key: string): never => this.yaml.fail(node, `${name} needs ${key}`);
    if (name === 'commit') {
      return { name, flags, changes: { ...(changes ?? need('config')), dialect: VTS_FILE_DIALECT } };
    }
    return name === 'partial-sync-from' ? { name, paths: [given.paths ?? need('paths')].flat() } : { name };
  }

  private parameters(step: JsonNode, owner: string, known: readonly string[]): Record<string, string> {
    const given = memberOf(step, 'with');
    const parameters: Record<string, string> = {};
    for (const [name, value] of given?.kind === 'object' ? given.members : []) {
      if (!known.includes(name)) {
        this.yaml.attempt(() => this.yaml.refuseUnknown(value, name, `parameter of ${owner}`, known));
        continue;
      }
      // The lab never opens a file for a client, so read it here and send its content.
      if (name === 'file' && !memberOf(given, 'content')) parameters.content = this.data(value)?.text ?? '';
      if ('text' in value) parameters[name] = value.text;
    }
    return parameters;
  }

  private checkFaultValues(
    step: JsonNode,
    fault: FaultKindName,
    parameters: ReadonlyMap<string, string>,
  ): void {
    const { yaml } = this;
    const given = memberOf(step, 'with') ?? step;
    for (const [name, read] of Object.entries(FAULT_VALUES)) {
      // A race hands any other parameter to its event, which has its own range for it.
      if (!(name in FAULT_KINDS[fault].parameters)) continue;
      try {
        read(parameters);
      } catch (error) {
        if (!(error instanceof RpcError)) throw error;
        yaml.attempt(() => yaml.fail(memberOf(given, name) ?? given, error.message));
      }
    }
    if (fault !== 'race') return;
    this.checkNames(
      given,
      'event',
      'event',
      ALL_EVENTS.map(({ name }) => name),
    );
    if (!parameters.has('rpc')) {
      yaml.fail(given, 'a race needs rpc, the operation that the event comes before');
    }
  }

  /** Data that cannot be read counts as empty, so that the rest of the step is still checked. */
  private data(node: JsonNode | undefined): TextSource | undefined {
    const { yaml } = this;
    return node && (yaml.attempt(() => readData(yaml, node, this.warn)) ?? { file: yaml.file, text: '' });
  }
}

function eventParameters(event: string): string[] {
  return Object.keys(ALL_EVENTS.find(({ name }) => name === event)?.parameters ?? {});
}

function expectationsOf({
  result,
  data = {},
  'changed-by': changedBy,
  ...others
}: NonNullable<Given<'controller'>['expect']>): Expectations {
  return {
    ...others,
    changedBy,
    result: result === undefined ? result : String(result),
    data: Object.entries(data).map(([xpath, values]) => [xpath, [values].flat().map(String)]),
  };
}
