import { isPauseDue, joinWithPauses, type Work } from '../../common/work.js';
import { attribute, declarations, escapeText } from '../../xml/writer.js';
import type { InstancePath } from '../../yang/instance-path.js';
import type { ModuleSet } from '../../yang/module-set.js';
import {
  childrenOf,
  type DataNode,
  isInner,
  isKeyLeaf,
  isSequence,
  isTyped,
  keyLeavesOf,
  type SchemaNode,
} from '../../yang/nodes.js';
import { type Secrets, shownValue } from '../../yang/secrets/mask.js';
import type { Namespaces } from '../../yang/types/type.js';
import { textOf } from '../../yang/types/value.js';
import type { Branch, Instance } from '../tree/instance.js';
import { asBranch, asValue, entriesOf, findEntryKey, instanceOf, pairsOf } from '../tree/tree.js';
import type { Json, JsonObject } from './json-syntax.js';
import { jsonText } from './json-text.js';
import { quoted, word } from './write-braces.js';
import { JsonWriter } from './write-json.js';

export const CONFIG_FORMATS = ['braces', 'xml', 'json'] as const;
export type ConfigFormat = (typeof CONFIG_FORMATS)[number];

/** A child that is written, and what is left of the path below it. */
interface Selected {
  readonly node: DataNode;
  readonly instances: readonly Instance[];
  readonly rest: InstancePath;
}

/** Writes a configuration for people to read, in forms that load again. A part comes with its ancestors and their keys. */
export class ConfigWriter {
  constructor(
    private readonly modules: ModuleSet,
    private readonly secrets: Secrets,
  ) {}

  *write(root: SchemaNode, tree: Branch, path: InstancePath, format: ConfigFormat): Work<string> {
    if (format === 'braces') {
      return (yield* joinWithPauses(this.braces(root, tree, path, ''), '\n')) || EMPTY_BRACES;
    }
    if (format === 'json') {
      return yield* joinWithPauses(jsonText(yield* this.json(root, tree, path), '  '), '');
    }
    const content = yield* joinWithPauses(this.xml(root, tree, path, '  '), '\n');
    return `<config xmlns="http://tail-f.com/ns/config/1.0">\n${content && `${content}\n`}</config>`;
  }

  private *json(parent: SchemaNode, branch: Branch, path: InstancePath): Work<JsonObject> {
    const writer = new JsonWriter(this.modules, this.secrets);
    const members: [string, Json][] = [];
    for (const { node, instances, rest } of select(parent, branch, path)) {
      const values: Json[] = [];
      for (const each of instances) {
        values.push(typeof each === 'string' ? writer.value(node, each) : yield* this.json(node, each, rest));
        if (isPauseDue()) yield;
      }
      members.push([node.memberName, isSequence(node) ? values : (values[0] ?? null)]);
    }
    return Object.fromEntries(members);
  }

  private *xml(parent: SchemaNode, branch: Branch, path: InstancePath, indent: string): Generator<string> {
    for (const { node, instances, rest } of select(parent, branch, path)) {
      const start = `${indent}<${node.name}${node.module === parent.module ? '' : attribute('xmlns', node.module.namespace)}`;
      for (const instance of instances) {
        if (typeof instance === 'string') {
          const namespaces: Namespaces = new Map();
          const content = isTyped(node)
            ? escapeText(this.masked(node, instance) ?? node.type.toXml(instance, namespaces))
            : shownValue(node, instance, this.secrets);
          yield start + declarations(namespaces) + (content === '' ? '/>' : `>${content}</${node.name}>`);
        } else {
          yield `${start}>`;
          yield* this.xml(node, instance, rest, `${indent}  `);
          yield `${indent}</${node.name}>`;
        }
      }
    }
  }

  private *braces(parent: SchemaNode, branch: Branch, path: InstancePath, indent: string): Generator<string> {
    for (const { node, instances, rest } of select(parent, branch, path)) {
      if (isKeyLeaf(node)) continue;
      const start = indent + nameInBraces(node);
      if (!isInner(node)) {
        const values = instances.map((each) => this.word(node, asValue(each) ?? '')).join(' ');
        if (node.kind === 'leaf-list') yield `${start} [ ${values} ];`;
        else yield isFlag(node) ? `${start};` : `${start} ${values};`;
        continue;
      }
      for (const entry of instances.map(asBranch)) {
        const keys = keyLeavesOf(node).map((key) => this.word(key, asValue(entry[key.slot]) ?? ''));
        const heading = [start, ...keys].join(' ');
        const lines = this.braces(node, entry, rest, `${indent}    `);
        const first = lines.next();
        if (first.done) yield `${heading};`;
        else {
          yield `${heading} {\n${first.value}`;
          yield* lines;
          yield `${indent}}`;
        }
      }
    }
  }

  private word(node: DataNode, value: string): string {
    if (!isTyped(node)) return word(shownValue(node, value, this.secrets));
    const { type } = node;
    const masked = this.masked(node, value);
    const text = masked ?? type.toJson(value, (namespace) => this.modules.withNamespace(namespace)?.name);
    // Quotes keep a union's string, such as "010", from being read as its number.
    const isString =
      masked === undefined && type.members().length > 1 && type.memberFor(value).builtIn === 'string';
    return isString && type.parse(text, this.modules.jsonContext(node.module)) !== value
      ? quoted(text)
      : word(text);
  }

  /** Undefined if there is nothing to mask in it. */
  private masked(node: DataNode, value: string): string | undefined {
    const shown = shownValue(node, value, this.secrets);
    return value === '' || shown === textOf(value) ? undefined : shown;
  }
}

/** Whether a leaf is written with no value: its type is `empty`, or a leafref to that. */
function isFlag(node: DataNode): boolean {
  return isTyped(node) && node.type.members().every(({ builtIn }) => builtIn === 'empty');
}

/** An empty file would be refused, since it is more often a mistake. */
const EMPTY_BRACES = 'config {\n}';

/** As in NSO, a top-level node has its prefix. The module's name stands in for a prefix that two modules share. */
function nameInBraces({ name, module, parent }: DataNode): string {
  const others = parent.content.named(name).filter((each) => each.module !== module);
  if (parent.kind !== 'root' && others.length === 0) return name;
  const isShared = others.some((each) => [each.module.prefix, each.module.name].includes(module.prefix));
  return `${isShared ? module.name : module.prefix}:${name}`;
}

function select(parent: SchemaNode, branch: Branch, [step, ...rest]: InstancePath): Selected[] {
  return childrenOf(parent).flatMap((node) => {
    const isOnPath = node === step?.schema;
    if (node.isHidden || (step && !isOnPath && !isKeyLeaf(node))) return [];
    const instances =
      isOnPath && isSequence(node) && step.keys.length > 0
        ? [instanceOf(branch, node, findEntryKey(entriesOf(branch, node), node, step.keys))].filter(
            (each) => each !== undefined,
          )
        : Array.from(pairsOf(branch, node), ([, instance]) => instance);
    return instances.length > 0 ? { node, instances, rest: isOnPath ? rest : [] } : [];
  });
}
