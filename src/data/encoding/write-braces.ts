import { printable } from '../../common/wording.js';
import { childrenOf, type DataNode } from '../../yang/nodes.js';
import { type Diff, kindOf, type NodeDiff, subjectOf } from '../diff/diff.js';
import { masked } from '../secrets.js';
import type { Instance } from '../tree/instance.js';
import { keyValues, pairsOf } from '../tree/tree.js';

const INDENT = '    ';

/** The lines of a diff as NSO's `compare-config` shows one, with `+` or `-` in column one. Secrets are masked. */
export function* writeBraces(diff: Diff, indent = ''): Generator<string> {
  for (const change of diff) {
    const { schema, before, after, children } = change;
    const note = positionNote(change);
    if (kindOf(change) !== 'keep') {
      if (before !== undefined) yield* subtree(`-${indent}`, schema, before);
      if (note) yield `+${indent}${note}`;
      if (after !== undefined) yield* subtree(`+${indent}`, schema, after);
      continue;
    }
    if (note) yield `>${indent}${note}`;
    const start = `${note ? '>' : ' '}${indent}${heading(schema, subjectOf(change))}`;
    if (children.length === 0) {
      yield `${start};`;
    } else {
      yield `${start} {`;
      yield* writeBraces(children, indent + INDENT);
      yield ` ${indent}}`;
    }
  }
}

function positionNote({ schema, position }: NodeDiff): string | undefined {
  if (position?.after === undefined) return undefined;
  return position.after ? `# after ${schema.name} ${words(schema, position.after)}` : '# first';
}

function* subtree(margin: string, schema: DataNode, instance: Instance): Generator<string> {
  const keyCount = schema.kind === 'list' ? schema.keys.length : 0;
  if (typeof instance === 'string' || instance.length <= keyCount) {
    yield `${margin}${heading(schema, instance)};`;
    return;
  }
  yield `${margin}${heading(schema, instance)} {`;
  for (const child of childrenOf(schema).slice(keyCount)) {
    for (const [, inner] of pairsOf(instance, child)) yield* subtree(margin + INDENT, child, inner);
  }
  yield `${margin}}`;
}

function heading(schema: DataNode, instance: Instance): string {
  const name =
    schema.parent.content.named(schema.name).length > 1
      ? `${schema.module.prefix}:${schema.name}`
      : schema.name;
  const values = typeof instance === 'string' ? [instance] : keyValues(schema, instance);
  const isFlag = schema.kind === 'leaf' && schema.type.builtIn === 'empty';
  return values.length === 0 || isFlag ? name : `${name} ${words(schema, values)}`;
}

function words(schema: DataNode, values: readonly string[]): string {
  const word = (value: string): string =>
    /^[\w.:/@%+-]+$/.test(value) ? value : printable(JSON.stringify(value));
  return masked(schema, values.map(word).join(' '));
}
