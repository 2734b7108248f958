import { dirname, isAbsolute, join } from 'node:path';
import { z } from 'zod';
import { UserError, type Warn } from '../common/errors.js';
import { readTextFile } from '../common/text-file.js';
import { listing, quote, unknownName } from '../common/wording.js';
import { type JsonNode, memberOf } from '../data/encoding/json-syntax.js';
import { parseYaml } from '../data/files/yaml-syntax.js';
import { RpcError } from '../data/rpc-error.js';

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

/** A hand-written YAML file. Each error has a line number, and a suggestion where there is one. */
export class YamlFile {
  readonly root: JsonNode;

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
    // A misspelt key is also reported as a missing one. The unknown key is the more helpful error, so it goes
    // first.
    const { issues } = result.error;
    const [issue] = [...issues.filter(({ code }) => code === 'unrecognized_keys'), ...issues];
    return issue ? this.explain(issue, node, shape, subject) : this.fail(node, `${subject} is not valid`);
  }

  /** A path in the file is relative to the file. */
  resolve(path: string): string {
    return isAbsolute(path) ? path : join(dirname(this.file), path);
  }

  fail({ line }: JsonNode, message: string): never {
    throw new UserError(message, { file: this.file, line });
  }

  refuseUnknown(node: JsonNode, name: string, what: string, known: readonly string[]): never {
    return this.fail(node, unknownName(what, name, known));
  }

  private explain(issue: z.core.$ZodIssue, top: JsonNode, shape: z.ZodType, topName: string): never {
    const { path } = issue;
    const nodeAt = (steps: readonly PropertyKey[]): JsonNode | undefined =>
      steps.reduce<JsonNode | undefined>(
        (node, step) => (node?.kind === 'array' ? node.items[Number(step)] : memberOf(node, String(step))),
        top,
      );
    const subject = path.findLast((step) => typeof step === 'string') ?? topName;
    const node = nodeAt(path) ?? this.fail(nodeAt(path.slice(0, -1)) ?? top, `${subject} is missing`);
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

function keysAt(shape: unknown, path: readonly PropertyKey[]): string[] {
  const [step, ...rest] = path;
  if (shape instanceof z.ZodOptional) return keysAt(shape.unwrap(), path);
  if (shape instanceof z.ZodArray) return keysAt(shape.element, rest);
  if (!(shape instanceof z.ZodObject)) return [];
  return step === undefined ? Object.keys(shape.shape) : keysAt(shape.shape[String(step)], rest);
}
