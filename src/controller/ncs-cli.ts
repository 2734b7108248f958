import type { Warn } from '../common/errors.js';
import type { Branch } from '../data/tree/instance.js';
import { keyValues, pairsOf } from '../data/tree/tree.js';
import { formatUnmaskedXmlPath, type PathStep, xpathLiteral } from '../yang/instance-path.js';
import { childrenOf, isKeyLeaf, isTyped, type SchemaNode } from '../yang/nodes.js';
import type { Schema } from '../yang/schema.js';
import { textOf } from '../yang/types/value.js';
import type { Action } from './action.js';
import { CommitFile } from './commit/commit-file.js';
import { readPartPath, toRemovalsAndMerges } from './user-edits.js';

export function cliWord(text: string): string {
  return /^[\w.:/@-]+$/.test(text) ? text : JSON.stringify(text);
}

/** What a person types for an action on these devices, in the Juniper style of `ncs_cli`. */
export function commandsFor(
  action: Action,
  devices: readonly string[],
  schema: Schema,
  warn: Warn,
): string[] {
  const wordsFor = (device: string): string => `devices device ${cliWord(device)}`;
  if (action.name !== 'partial-sync-from' && action.name !== 'commit') {
    const request = action.name === 'fetch-ssh-host-keys' ? 'ssh fetch-host-keys' : action.name;
    return devices.map((device) => `request ${wordsFor(device)} ${request}`);
  }
  if (action.name === 'partial-sync-from') {
    const parts = action.paths.map((text) => formatUnmaskedXmlPath(readPartPath(schema, text), new Map()));
    const paths = devices.flatMap((device) =>
      parts.map((part) => cliWord(`/devices/device[name=${xpathLiteral(device)}]/config${part}`)),
    );
    return [`request devices partial-sync-from path [ ${paths.join(' ')} ]`];
  }
  const file = new CommitFile(action.changes, warn);
  return [
    'configure',
    ...devices.flatMap((device) => {
      const { removed, merged } = toRemovalsAndMerges(file.editsFor(device, schema));
      return [
        ...removed.map((path) => `delete ${wordsFor(device)} config ${path.map(wordsOf).join(' ')}`),
        ...Array.from(settings(schema.root, merged), (words) => `set ${wordsFor(device)} config ${words}`),
      ];
    }),
    ['commit', ...action.flags].join(' '),
    'exit no-confirm',
  ];
}

function* settings(parent: SchemaNode, branch: Branch): Generator<string> {
  for (const schema of childrenOf(parent).filter((child) => !isKeyLeaf(child))) {
    for (const [, instance] of pairsOf(branch, schema)) {
      if (typeof instance === 'string') {
        const isFlag = isTyped(schema) && schema.type.builtIn === 'empty';
        yield wordsOf({ schema, keys: isFlag ? [] : [instance] });
        continue;
      }
      const words = wordsOf({ schema, keys: keyValues(schema, instance) });
      const inner = [...settings(schema, instance)];
      yield* inner.length > 0 ? inner.map((rest) => `${words} ${rest}`) : [words];
    }
  }
}

/** The CLI probably names an identity by its module's prefix, as XML does, and not by the module's name. */
function cliValue(node: SchemaNode | undefined, value: string): string {
  return node && isTyped(node) ? node.type.toXml(value, new Map()) : textOf(value);
}

function wordsOf({ schema, keys }: PathStep): string {
  const { name, module, parent } = schema;
  return [
    parent.module === module ? name : `${module.prefix}:${name}`,
    ...keys.map((value, index) =>
      cliWord(cliValue(schema.kind === 'list' ? schema.keys[index] : schema, value)),
    ),
  ].join(' ');
}
