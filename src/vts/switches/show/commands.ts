// Writes a diff in the CLI of a switch. The `sw:command` statements of the switch modules give the words.
import { printable } from '../../../common/wording.js';
import { flatMapWithPauses, isPauseDue, type Work } from '../../../common/work.js';
import { type Diff, diffTrees, kindOf, subjectOf } from '../../../data/diff/diff.js';
import type { Branch, Instance } from '../../../data/tree/instance.js';
import { asBranch, asValue, EMPTY, keyValues, pairsOf } from '../../../data/tree/tree.js';
import { childrenOf, type DataNode } from '../../../yang/nodes.js';
import { switchSchema } from './trees.js';

interface Line {
  /** A space marks a mode that holds changes. */
  readonly sign: ' ' | '+' | '-';
  readonly depth: number;
  readonly text: string;
  /** It is inside a mode that is removed as a whole, or its value is replaced by the next line. */
  readonly isImplied: boolean;
}

type Keys = Readonly<Record<string, string>>;

const INDENT = '  ';
const ALLOWED_VLAN = /^(switchport trunk allowed vlan) add (\d+)$/;

function commandOf(
  node: DataNode,
  instance: Instance,
  outer: Keys,
): { text: string | undefined; keys: Keys } {
  const values = keyValues(node, instance);
  const own =
    node.kind === 'list'
      ? node.keys.map(({ name }, index): [string, string] => [name, values[index] ?? ''])
      : [];
  const keys: Keys = { ...outer, ...Object.fromEntries(own), '.': asValue(instance) ?? '' };
  // Escaping keeps a name with a line break from becoming a command of its own.
  const text = node.statement
    .value('sw:command')
    ?.replace(/\{([^}]+)\}/g, (_, name: string) => printable(keys[name] ?? '').replaceAll('\n', '\\n'));
  return { text: text?.trimEnd(), keys };
}

function* subtree(
  node: DataNode,
  instance: Instance,
  line: Omit<Line, 'text'>,
  outer: Keys,
): Generator<Line> {
  const { text, keys } = commandOf(node, instance, outer);
  if (text !== undefined) yield { ...line, text };
  const inner = text === undefined ? line : { ...line, depth: line.depth + 1, isImplied: line.sign === '-' };
  for (const child of childrenOf(node)) {
    for (const [, each] of pairsOf(asBranch(instance), child)) yield* subtree(child, each, inner, keys);
  }
}

/** Removals go first, so that a number which moves to another owner is free by then. */
function* linesOf(diff: Diff, depth = 0, outer: Keys = {}): Generator<Line> {
  for (const change of diff.toSorted(
    (a, b) => Number(b.after === undefined) - Number(a.after === undefined),
  )) {
    const { schema, before, after } = change;
    if (kindOf(change) === 'keep') {
      const { text, keys } = commandOf(schema, subjectOf(change), outer);
      if (text !== undefined) yield { sign: ' ', depth, text, isImplied: false };
      yield* linesOf(change.children, text === undefined ? depth : depth + 1, keys);
      continue;
    }
    if (before !== undefined) {
      yield* subtree(schema, before, { sign: '-', depth, isImplied: after !== undefined }, outer);
    }
    if (after !== undefined) yield* subtree(schema, after, { sign: '+', depth, isImplied: false }, outer);
  }
}

/** As `show running-config` prints a tree. */
export function* runningConfig(tree: Branch): Work<string[]> {
  const lines: string[] = [];
  let wasVlan = false;
  for (const { depth, text } of linesOf(yield* diffTrees(switchSchema().root, EMPTY, tree))) {
    if (isPauseDue()) yield;
    const [, command, vlan] = ALLOWED_VLAN.exec(text) ?? [];
    if (vlan === undefined) lines.push(INDENT.repeat(depth) + text);
    else lines.push(wasVlan ? `${lines.pop()},${vlan}` : `${INDENT.repeat(depth)}${command} ${vlan}`);
    wasVlan = vlan !== undefined;
  }
  return lines;
}

/** The lines that differ, with `+` or `-` in column one. */
export function commandDiff(diff: Diff): Work<string[]> {
  return flatMapWithPauses(linesOf(diff), ({ sign, depth, text }) => [sign + INDENT.repeat(depth) + text]);
}

/** The commands that make the change. */
export function nativeCommands(diff: Diff): Work<string[]> {
  const negated = (text: string): string =>
    ALLOWED_VLAN.test(text)
      ? text.replace(' add ', ' remove ')
      : text.startsWith('! ')
        ? `! no ${text.slice(2)}`
        : `no ${text}`;
  return flatMapWithPauses(linesOf(diff), ({ sign, depth, text, isImplied }) =>
    isImplied ? [] : [INDENT.repeat(depth) + (sign === '-' ? negated(text) : text)],
  );
}
