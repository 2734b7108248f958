import { printable } from '../../common/wording.js';
import { childrenOf, type DataNode } from '../../yang/nodes.js';
import { MASK } from '../../yang/secrets/mask-xpath.js';
import { type Secrets, shownKeys } from '../../yang/secrets/mask.js';
import { type Diff, kindOf, type NodeDiff, subjectOf } from '../diff/diff.js';
import type { Instance } from '../tree/instance.js';
import { keyValues, pairsOf } from '../tree/tree.js';

const INDENT = '    ';

/** The lines of a diff as NSO's `compare-config` shows one, with `+` or `-` in column one. */
export function* writeBraces(diff: Diff, secrets: Secrets = 'masked', indent = ''): Generator<string> {
  for (const change of diff) {
    const { schema, before, after, children } = change;
    const note = positionNote(change, secrets);
    if (kindOf(change) !== 'keep') {
      if (before !== undefined) yield* subtree(`-${indent}`, schema, before, secrets);
      if (note) yield `+${indent}${note}`;
      if (after !== undefined) yield* subtree(`+${indent}`, schema, after, secrets);
      continue;
    }
    if (note) yield `>${indent}${note}`;
    const start = `${note ? '>' : ' '}${indent}${heading(schema, subjectOf(change), secrets)}`;
    if (children.length === 0) {
      yield `${start};`;
    } else {
      yield `${start} {`;
      yield* writeBraces(children, secrets, indent + INDENT);
      yield ` ${indent}}`;
    }
  }
}

function positionNote({ schema, position }: NodeDiff, secrets: Secrets): string | undefined {
  if (position?.after === undefined) return undefined;
  return position.after
    ? `# after ${schema.name} ${words(shownKeys(schema, position.after, secrets))}`
    : '# first';
}

function* subtree(margin: string, schema: DataNode, instance: Instance, secrets: Secrets): Generator<string> {
  const keyCount = schema.kind === 'list' ? schema.keys.length : 0;
  if (typeof instance === 'string' || instance.length <= keyCount) {
    yield `${margin}${heading(schema, instance, secrets)};`;
    return;
  }
  yield `${margin}${heading(schema, instance, secrets)} {`;
  for (const child of childrenOf(schema).slice(keyCount)) {
    for (const [, inner] of pairsOf(instance, child)) yield* subtree(margin + INDENT, child, inner, secrets);
  }
  yield `${margin}}`;
}

function heading(schema: DataNode, instance: Instance, secrets: Secrets): string {
  const name =
    schema.parent.content.named(schema.name).length > 1
      ? `${schema.module.prefix}:${schema.name}`
      : schema.name;
  const values = typeof instance === 'string' ? [instance] : keyValues(schema, instance);
  const isFlag = schema.kind === 'leaf' && schema.type.builtIn === 'empty';
  return values.length === 0 || isFlag ? name : `${name} ${words(shownKeys(schema, values, secrets))}`;
}

function words(values: readonly string[]): string {
  return values.map(word).join(' ');
}

/** A value, in quotes if it would not be read back as one word without them. */
export function word(value: string): string {
  return value === MASK || (/^[\w.:/@%+-]+$/.test(value) && value !== 'inactive:') ? value : quoted(value);
}

export function quoted(value: string): string {
  return printable(JSON.stringify(value));
}
