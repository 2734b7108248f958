import { dirname, isAbsolute, join } from 'node:path';
import { z } from 'zod';
import { formatLocation, UserError, UserErrors, type Warn } from '../../common/errors.js';
import { readTextFile } from '../../common/text-file.js';
import { listing, quote, unknownName } from '../../common/wording.js';
import { type JsonNode, memberOf } from '../encoding/json-syntax.js';
import { RpcError } from '../rpc-error.js';
import { parseYaml } from './yaml-syntax.js';

const KINDS: Readonly<Record<string, string>> = {
  string: 'text',
  array: 'a list',
  object: 'a mapping',
  record: 'a mapping',
  boolean: 'true or false',
  number: 'a number',
  int: 'a whole number',
};

// The YAML reader returns every scalar as a string, so these shapes convert it.
export const text = z.string().min(1);
export const flag = z.preprocess(
  (value) => (typeof value === 'string' && /^(true|false)$/i.test(value) ? /^t/i.test(value) : value),
  z.boolean(),
);
export const numeric = (shape: z.ZodNumber): z.ZodType<number> =>
  z.preprocess(
    (value) => (typeof value === 'string' && /^\d*\.?\d+$/.test(value) ? Number(value) : value),
    shape,
  );

/** A list, which may also be written as its only item. */
export const oneOrMore = <T>(item: z.ZodType<T>): z.ZodType<T | T[]> => z.union([item, z.array(item)]);

/** The items of a list. Any other value counts as a list of one. */
export function itemsOf(node: JsonNode | undefined): readonly JsonNode[] {
  if (!node) return [];
  return node.kind === 'array' ? node.items : [node];
}

interface LineError {
  readonly line: number;
  readonly message: string;
}

/** One or more errors of a file, each on a line of the message, in the file's order. */
class YamlErrors extends UserErrors {
  constructor(
    file: string,
    readonly errors: readonly LineError[],
  ) {
    const lines = errors
      .toSorted((a, b) => a.line - b.line)
      .map(({ line, message }) => `${formatLocation({ file, line })}: ${message}`);
    super([...new Set(lines)]);
  }
}

/** A hand-written YAML file. Each error has a line number, and a suggestion where there is one. */
export class YamlFile {
  readonly root: JsonNode;
  private readonly errors: LineError[] = [];

  constructor(
    readonly file: string,
    warn: Warn,
  ) {
    try {
      this.root = parseYaml(readTextFile(file, warn));
    } catch (error) {
      throw error instanceof RpcError
        ? new UserError(error.message, { file, line: error.details.line })
        : error;
    }
  }

  /** Checks a node against a shape. `subject` is the name of the node in error messages. */
  read<T>(node: JsonNode, shape: z.ZodType<T>, subject: string): T {
    const result = shape.safeParse(this.plain(node));
    if (result.success) return result.data;
    const issues = result.error.issues.flatMap(singleIssues);
    // A misspelt key is also reported as a missing one. The unknown key is the more helpful error.
    const misspelt = issues.filter(({ code }) => code === 'unrecognized_keys').map(({ path }) => path.join());
    const errors: LineError[] = [];
    for (const issue of issues) {
      if (!nodeAt(node, issue.path) && misspelt.includes(issue.path.slice(0, -1).join())) continue;
      collect(errors, () => this.explain(issue, node, shape, subject));
    }
    throw new YamlErrors(this.file, errors);
  }

  /** Runs `read`. If that fails, it keeps the errors for `throwIfErrors`, so that all are reported at once. */
  attempt<T>(read: () => T): T | undefined {
    return collect(this.errors, read);
  }

  throwIfErrors(): void {
    if (this.errors.length > 0) throw new YamlErrors(this.file, this.errors);
  }

  /** Reads another file, and reports its error at the line that names it. */
  at<T>(node: JsonNode, read: () => T): T {
    try {
      return read();
    } catch (error) {
      if (error instanceof UserError) this.fail(node, error.message);
      throw error;
    }
  }

  /** A path in the file is relative to the file. */
  resolve(path: string): string {
    return isAbsolute(path) ? path : join(dirname(this.file), path);
  }

  fail({ line }: JsonNode, message: string): never {
    throw new YamlErrors(this.file, [{ line, message }]);
  }

  refuseUnknown(node: JsonNode, name: string, what: string, known: readonly string[]): never {
    return this.fail(node, unknownName(what, name, known));
  }

  private explain(issue: z.core.$ZodIssue, top: JsonNode, shape: z.ZodType, topName: string): never {
    const { path } = issue;
    const subject = path.findLast((step) => typeof step === 'string') ?? topName;
    const node =
      nodeAt(top, path) ?? this.fail(nodeAt(top, path.slice(0, -1)) ?? top, `${subject} is missing`);
    const causes = issue.code === 'invalid_union' ? issue.errors.flat() : [issue];
    const [choices] = causes.flatMap((cause) =>
      cause.code === 'invalid_value' ? [cause.values.map(String)] : [],
    );
    if (choices && 'text' in node) this.refuseUnknown(node, node.text, `value of ${subject}`, choices);
    if (issue.code === 'unrecognized_keys') {
      const [key = ''] = issue.keys;
      this.refuseUnknown(memberOf(node, key) ?? node, key, `key of ${subject}`, keysAt(shape, path));
    }
    const kinds = causes.flatMap((cause) =>
      cause.code === 'invalid_type' ? (KINDS[cause.expected] ?? []) : [],
    );
    if (choices) this.fail(node, `${subject} must be one of: ${listing(choices)}`);
    if (kinds.length > 0) this.fail(node, `${subject} must be ${[...new Set(kinds)].join(' or ')}`);
    if (issue.code === 'too_big') this.fail(node, `${subject} must be at most ${issue.maximum}`);
    if (issue.code !== 'too_small') this.fail(node, `${subject} ${issue.message}`);
    return this.fail(
      node,
      `${subject} must ${issue.origin === 'number' ? `be at least ${issue.minimum}` : 'not be empty'}`,
    );
  }

  private plain(node: JsonNode): unknown {
    if (node.kind === 'array') return node.items.map((item) => this.plain(item));
    if (node.kind !== 'object') return node.kind === 'null' ? null : node.text;
    const members = new Map<string, unknown>();
    for (const [name, value] of node.members) {
      if (members.has(name)) this.fail(value, `${quote(name)} is given twice`);
      members.set(name, this.plain(value));
    }
    return Object.fromEntries(members);
  }
}

function collect<T>(errors: LineError[], read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof YamlErrors)) throw error;
    errors.push(...error.errors);
    return undefined;
  }
}

/** Gives each unknown key an issue of its own, and looks inside a union where the value fits one member's form. */
function singleIssues(issue: z.core.$ZodIssue): z.core.$ZodIssue[] {
  if (issue.code === 'unrecognized_keys') return issue.keys.map((key) => ({ ...issue, keys: [key] }));
  if (issue.code !== 'invalid_union') return [issue];
  const fitting = issue.errors.find((causes) =>
    causes.every(({ code, path }) => path.length > 0 || code === 'unrecognized_keys'),
  );
  return (
    fitting?.flatMap((cause) => singleIssues({ ...cause, path: [...issue.path, ...cause.path] })) ?? [issue]
  );
}

function nodeAt(top: JsonNode, path: readonly PropertyKey[]): JsonNode | undefined {
  return path.reduce<JsonNode | undefined>(
    (node, step) => (node?.kind === 'array' ? node.items[Number(step)] : memberOf(node, String(step))),
    top,
  );
}

function keysAt(shape: unknown, path: readonly PropertyKey[]): string[] {
  const [step, ...rest] = path;
  if (shape instanceof z.ZodOptional) return keysAt(shape.unwrap(), path);
  if (shape instanceof z.ZodUnion) return shape.options.flatMap((option) => keysAt(option, path));
  if (shape instanceof z.ZodArray) return typeof step === 'number' ? keysAt(shape.element, rest) : [];
  if (!(shape instanceof z.ZodObject)) return [];
  return step === undefined ? Object.keys(shape.shape) : keysAt(shape.shape[String(step)], rest);
}
