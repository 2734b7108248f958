import { quote } from '../../common/wording.js';
import { attribute, escapeText } from '../../xml/writer.js';
import type { ModuleSet } from '../../yang/module-set.js';
import { type DataNode, type InnerNode, isSequence, type TypedNode } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import { IDENTIFIER, splitPrefix } from '../../yang/source/statement.js';
import type { Edit, EditDocument } from '../edit.js';
import { throwIfAny } from '../rpc-error.js';
import { EditBuilder, type ReadOptions } from './edit-builder.js';
import { type JsonNode, toJsonNode } from './json-syntax.js';

const ELEMENT_NAME = new RegExp(`^${IDENTIFIER}$`);

/**
 * Turns JSON (RFC 7951) into edits. As NSO does, it takes a number or boolean in quotes, one entry in place
 * of an array, and a name without its module where only one node has that name.
 */
export function readJson(
  json: JsonNode,
  modules: ModuleSet,
  schema: InnerNode,
  options: ReadOptions = {},
): EditDocument {
  const builder = new EditBuilder(schema, options);
  new JsonReader(modules).members(json, builder);
  return builder.document;
}

/** The edits that a plain object describes. It throws if the schema has no place for it. */
export function editsFrom(
  value: object,
  { modules, root }: Schema,
  options: ReadOptions = {},
): readonly Edit[] {
  const { edits, errors } = readJson(toJsonNode(value), modules, root, options);
  throwIfAny(errors);
  return edits;
}

class JsonReader {
  constructor(private readonly modules: ModuleSet) {}

  members(json: JsonNode, builder: EditBuilder): void {
    const { schema } = builder;
    // In YAML, a container with nothing in it is written as a bare name.
    if (json.kind === 'null' && schema.kind === 'container') return;
    if (json.kind !== 'object') {
      const name = schema.kind === 'root' ? 'a configuration' : schema.name;
      return builder.fail('invalid-value', `${name} must be a JSON object`, undefined, { line: json.line });
    }
    for (const [name, value] of json.members) {
      // RFC 7952 annotations carry no data.
      const node = name.startsWith('@') ? undefined : this.findChild(name, builder, value.line);
      if (!node || !builder.admits(node, value.line)) continue;
      for (const item of isSequence(node) && value.kind === 'array' ? value.items : [value]) {
        this.node(item, node, builder);
      }
    }
  }

  private findChild(member: string, builder: EditBuilder, line: number): DataNode | undefined {
    const [prefix, name] = splitPrefix(member);
    const named = builder.schema.content.named(name);
    const moduleName = prefix || builder.schema.module?.name;
    const node =
      named.find(({ module }) => module.name === moduleName) ??
      (!prefix && named.length === 1 ? named[0] : undefined);
    if (!node) builder.failUnknown(name, line, ({ module }) => `write "${module.name}:${name}"`);
    return node;
  }

  private node(json: JsonNode, node: DataNode, builder: EditBuilder): void {
    const { line } = json;
    if (node.kind === 'container' || node.kind === 'list') {
      const inner = builder.open(node);
      this.members(json, inner);
      if (json.kind === 'object' || node.kind === 'container') inner.close(undefined, undefined, line);
      return;
    }
    const content =
      node.kind === 'anydata'
        ? this.anydata(json, node.module.namespace, node, builder)
        : this.value(json, node, builder);
    if (content !== undefined) {
      builder.add({ schema: node, operation: undefined, content, insert: undefined, line });
    }
  }

  private value(json: JsonNode, node: TypedNode, builder: EditBuilder): string | undefined {
    const { line } = json;
    const parse = (text: string): string | undefined =>
      builder.parse(node, text, this.modules.jsonContext(node.module), line);
    if (json.kind === 'string' || json.kind === 'literal') return parse(json.text);
    const isNull = (json.kind === 'array' && json.items.length === 1 ? json.items[0] : json)?.kind === 'null';
    if (isNull && node.type.members().some(({ builtIn }) => builtIn === 'empty')) return '';
    builder.fail(
      'invalid-value',
      `${node.name} takes a single value, not ${isNull ? 'null' : `an ${json.kind}`}`,
      node,
      { line },
    );
    return undefined;
  }

  private anydata(
    json: JsonNode,
    namespace: string,
    node: DataNode,
    builder: EditBuilder,
    isTop = true,
  ): string {
    if (json.kind === 'null') return '';
    if (json.kind === 'array') {
      return json.items.map((item) => this.anydata(item, namespace, node, builder, isTop)).join('');
    }
    if (json.kind !== 'object') return escapeText(json.text);
    const elements = json.members.flatMap(([member, value]) => {
      const [prefix, name] = splitPrefix(member);
      const own = prefix ? this.modules.named(prefix)?.namespace : namespace;
      if (own === undefined || !ELEMENT_NAME.test(name)) {
        builder.fail('invalid-value', `${node.name} holds ${quote(member)}, which has no form in XML`, node, {
          line: value.line,
        });
        return [];
      }
      const xmlns = isTop || own !== namespace ? attribute('xmlns', own) : '';
      const items = value.kind === 'array' ? value.items : [value];
      return items.map(
        (item) => `<${name}${xmlns}>${this.anydata(item, own, node, builder, false)}</${name}>`,
      );
    });
    return elements.join('');
  }
}
