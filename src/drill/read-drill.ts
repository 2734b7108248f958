import { basename, extname } from 'node:path';
import type { z } from 'zod';
import { required, UserError, type Warn } from '../common/errors.js';
import { readSource, type TextSource } from '../common/text-file.js';
import type { Action } from '../controller/action.js';
import { type JsonNode, memberOf } from '../data/encoding/json-syntax.js';
import { YamlFile } from '../data/files/yaml-file.js';
import { ALL_EVENTS } from '../lab/catalog.js';
import { FAULT_KINDS } from '../simulator/faults/fault-kinds.js';
import { DEMO_FABRIC } from '../vts/files.js';
import type { Drill, Expectations, Instruction, Step } from './drill.js';
import { drillShape, STEP_SHAPES } from './shape.js';

type Kind = keyof typeof STEP_SHAPES;
type Given<K extends Kind> = z.infer<(typeof STEP_SHAPES)[K]>;

const KINDS = Object.keys(STEP_SHAPES) as Kind[];
const STEP_KEYS = [...new Set(Object.values(STEP_SHAPES).flatMap(({ shape }) => Object.keys(shape)))];

const EXPECT_KEYS = ['result', 'error', 'diff', 'status', 'data'];

/** Reads and checks a drill file. Errors that depend on the lab's modules show only when the drill runs. */
export function readDrill(file: string, warn: Warn): Drill {
  return new DrillReader(new YamlFile(file, warn), warn).drill();
}

class DrillReader {
  constructor(
    private readonly yaml: YamlFile,
    private readonly warn: Warn,
  ) {}

  drill(): Drill {
    const { root, file } = this.yaml;
    const { title, start = {} } = this.yaml.read(root, drillShape, 'a drill');
    const steps = memberOf(root, 'steps');
    return {
      name: basename(file, extname(file)),
      file,
      title,
      start: {
        config:
          start.config === 'demo'
            ? readSource(DEMO_FABRIC, this.warn)
            : start.config === 'empty'
              ? { file, text: '{}' }
              : this.source(memberOf(memberOf(root, 'start'), 'config')),
        synced: start.synced ?? true,
        transactionMode: start['transaction-mode'],
        autoConfig: start['auto-config'],
      },
      steps: steps?.kind === 'array' ? steps.items.map((node) => this.step(node)) : [],
    };
  }

  private step(node: JsonNode): Step {
    const { yaml } = this;
    for (const [key, value] of node.kind === 'object' ? node.members : []) {
      if (EXPECT_KEYS.includes(key)) yaml.fail(value, `${key} belongs under expect`);
      if (!STEP_KEYS.includes(key)) yaml.refuseUnknown(value, key, 'key of a step', STEP_KEYS);
    }
    const [kind = yaml.fail(node, `a step needs one of: ${KINDS.join(', ')}`), second = 'expect'] =
      KINDS.filter((each) => memberOf(node, each));
    if (second !== 'expect') {
      yaml.fail(node, `${kind} and ${second} are two steps; start the second with "- "`);
    }
    const made = (
      given: Pick<Given<'controller'> & Given<'rest'>, 'say' | 'expect'>,
      instruction: Instruction,
    ): Step => ({
      line: node.line,
      say: given.say,
      instruction,
      expect: expectationsOf(given.expect ?? {}),
    });
    const subject = `a step with ${kind}`;
    switch (kind) {
      case 'controller': {
        const given = yaml.read(node, STEP_SHAPES[kind], subject);
        return made(given, { kind, action: this.action(node, given), as: given.as });
      }
      case 'event': {
        const given = yaml.read(node, STEP_SHAPES[kind], subject);
        return made(given, {
          kind,
          name: given.event,
          parameters: this.parameters(node, given.event, eventParameters(given.event)),
        });
      }
      case 'fault': {
        const given = yaml.read(node, STEP_SHAPES[kind], subject);
        const known = Object.keys(FAULT_KINDS[given.fault].parameters);
        if (given.fault === 'race') known.push(...eventParameters(String(given.with?.event ?? 'gui-edit')));
        return made(given, {
          kind,
          name: given.fault,
          parameters: this.parameters(node, given.fault, known),
        });
      }
      case 'clear': {
        const given = yaml.read(node, STEP_SHAPES[kind], subject);
        return made(given, { kind, name: given.clear });
      }
      case 'rest': {
        const given = yaml.read(node, STEP_SHAPES[kind], subject);
        const [method = '', path = ''] = given.rest.split(/ +/);
        return made(given, { kind, method, path, body: this.source(memberOf(node, 'body')) });
      }
      case 'wait': {
        const given = yaml.read(node, STEP_SHAPES[kind], subject);
        return made(given, { kind, seconds: given.wait });
      }
      case 'expect':
        return made(yaml.read(node, STEP_SHAPES[kind], 'a step that only expects'), { kind });
    }
  }

  private action(node: JsonNode, { controller: name, paths, flags = [] }: Given<'controller'>): Action {
    const owners = { config: 'commit', flags: 'commit', paths: 'partial-sync-from' };
    for (const [key, owner] of Object.entries(owners)) {
      const member = memberOf(node, key);
      if (member && name !== owner) this.yaml.fail(member, `${key} is for ${owner} only`);
    }
    if (flags.includes('no-overwrite') && flags.includes('no-out-of-sync-check')) {
      this.yaml.fail(node, 'no-overwrite and no-out-of-sync-check exclude each other');
    }
    const need = (key: string): never => this.yaml.fail(node, `${name} needs ${key}`);
    if (name === 'commit') {
      return { name, flags, changes: this.source(memberOf(node, 'config')) ?? need('config') };
    }
    return name === 'partial-sync-from' ? { name, paths: paths ?? need('paths') } : { name };
  }

  private parameters(step: JsonNode, owner: string, known: readonly string[]): Record<string, string> {
    const given = memberOf(step, 'with');
    const parameters: Record<string, string> = {};
    for (const [name, value] of given?.kind === 'object' ? given.members : []) {
      if (!known.includes(name)) this.yaml.refuseUnknown(value, name, `parameter of ${owner}`, known);
      // The lab never opens a file for a client, so read it here and send its content.
      if (name === 'file' && !memberOf(given, 'content')) {
        parameters.content = required(this.source(value), name).text;
      }
      if ('text' in value) parameters[name] = value.text;
    }
    return parameters;
  }

  /** Reads a value that is a file name, a string of XML or JSON, or the data itself in YAML. */
  private source(node: JsonNode | undefined): TextSource | undefined {
    if (!node) return undefined;
    const { file } = this.yaml;
    if (node.kind !== 'string') return { file, text: asJson(node) };
    if (/^\s*[<{]/.test(node.text)) return { file, text: '\n'.repeat(node.line) + node.text };
    try {
      return readSource(this.yaml.resolve(node.text), this.warn);
    } catch (error) {
      if (error instanceof UserError) this.yaml.fail(node, error.message);
      throw error;
    }
  }
}

function eventParameters(event: string): string[] {
  return Object.keys(ALL_EVENTS.find(({ name }) => name === event)?.parameters ?? {});
}

function expectationsOf({
  result,
  data = {},
  ...others
}: NonNullable<Given<'controller'>['expect']>): Expectations {
  return {
    ...others,
    result: result === undefined ? result : String(result),
    data: Object.entries(data).map(([xpath, values]) => [xpath, [values].flat().map(String)]),
  };
}

/**
 * Converts YAML data to JSON with each value on its original line, so that errors cite lines of the drill
 * file.
 */
function asJson(top: JsonNode): string {
  let line = 1;
  const moveTo = (node: JsonNode): string => {
    const gap = Math.max(0, node.line - line);
    line += gap;
    return '\n'.repeat(gap);
  };
  const write = (node: JsonNode): string => {
    if (node.kind === 'array') return `[${node.items.map((item) => moveTo(item) + write(item)).join(',')}]`;
    if (node.kind !== 'object') return node.kind === 'null' ? 'null' : JSON.stringify(node.text);
    return `{${node.members.map(([name, value]) => `${moveTo(value)}${JSON.stringify(name)}: ${write(value)}`).join(',')}}`;
  };
  return moveTo(top) + write(top);
}
