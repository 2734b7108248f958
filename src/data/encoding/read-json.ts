import { atOnce, isPauseDue, type Work } from '../../common/work.js';
import type { ModuleSet } from '../../yang/module-set.js';
import { type DataNode, type InnerNode, isSequence, type TypedNode } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import { splitPrefix } from '../../yang/source/statement.js';
import { IdentityrefType } from '../../yang/types/identityref.js';
import { type JsonKind, Rejection, type ValueContext } from '../../yang/types/type.js';
import type { Edit, EditDocument } from '../edit/edit.js';
import { RpcError, throwIfAny } from '../rpc-error.js';
import type { AnnotationFilter } from './annotations.js';
import { anydataFromJson } from './anydata-json.js';
import { type Dialect, findChild, NO_DIALECT } from './dialect.js';
import { detach, EditBuilder, type ReadOptions } from './edit-builder.js';
import { type JsonNode, memberOf, toJsonNode } from './json-syntax.js';
import { MIXED_TEXT } from './xml-as-json.js';

/**
 * Turns JSON (RFC 7951) into edits. As NSO does, it takes a number or boolean in quotes, one entry in place
 * of an array and an array of one in place of an object, null for no value, and a name without its module.
 */
export function* readJson(
  json: JsonNode,
  modules: ModuleSet,
  schema: InnerNode,
  options: ReadOptions = {},
): Work<EditDocument> {
  const builder = new EditBuilder(schema, options);
  yield* new JsonReader(modules, options.dialect ?? NO_DIALECT, options.annotationFilter).members(
    json,
    builder,
  );
  return builder.document;
}

/** The edits that a plain object describes. Throws an `RpcError` if it does not match the schema. */
export function editsFrom(
  value: object,
  { modules, root }: Schema,
  options: ReadOptions = {},
  node: InnerNode = root,
): readonly Edit[] {
  const { edits, errors } = atOnce(readJson(toJsonNode(value), modules, node, options));
  throwIfAny(errors);
  return edits;
}

/**
 * Reads a value as it is if it can. Else it tries it without the space around it, and as an identity
 * whose module is given by its prefix or not at all.
 */
export function parseLoosely(
  node: TypedNode,
  given: string,
  modules: ModuleSet,
  dialect: Dialect,
  context: ValueContext = modules.jsonContext(node.module),
): string | Rejection {
  const text = dialect.respell(node, detach(given));
  const value = node.type.parse(text, context);
  if (!(value instanceof Rejection)) return value;
  const [prefix, name] = splitPrefix(text.trim());
  const identities = node.type
    .members()
    .flatMap((type) => (type instanceof IdentityrefType ? [...type.allowed.values()] : []));
  const [identity, second] = identities.filter(
    (each) => each.name === name && ['', each.module.prefix, each.module.name].includes(prefix),
  );
  const retry = node.type.parse(
    identity && !second ? identity.id : text.trim(),
    modules.jsonContext(node.module),
  );
  return retry instanceof Rejection ? value : retry;
}

function isFromXml(json: JsonNode): boolean {
  return json.kind === 'object'
    ? json.element !== undefined
    : json.kind === 'string' && json.xmlContext !== undefined;
}

class JsonReader {
  constructor(
    private readonly modules: ModuleSet,
    private readonly dialect: Dialect,
    private readonly annotationFilter: AnnotationFilter | undefined,
  ) {}

  *members(json: JsonNode, builder: EditBuilder): Work<void> {
    const { schema } = builder;
    const isBlank =
      json.kind === 'null' || (json.kind === 'string' && json.xmlContext && json.text.trim() === '');
    // In YAML and XML, a node with nothing in it is written as a bare name.
    if (isBlank && schema.kind !== 'root') return;
    if (json.kind !== 'object') {
      const name = schema.kind === 'root' ? 'a configuration' : schema.name;
      return builder.fail('invalid-value', `${name} must be a JSON object`, undefined, { line: json.line });
    }
    for (const [name, value] of json.members) {
      const node = findChild(schema, name, this.dialect);
      if (name === MIXED_TEXT && value.kind === 'string' && value.xmlContext) {
        const holder = schema.kind === 'root' ? 'the configuration' : schema.name;
        builder.fail('bad-element', `${holder} holds both elements and text`, undefined, {
          line: value.line,
        });
      } else if (!node) {
        // Annotations (RFC 7952) carry no data, and neither do the links that REST clients send back.
        const isData = !name.startsWith('@') && splitPrefix(name)[1] !== 'operations';
        if (isData) {
          builder.failUnknown(splitPrefix(name)[1], value.line, ({ module, name: bare }) =>
            isFromXml(value)
              ? `write <${bare} xmlns="${module.namespace}">`
              : `write "${module.name}:${bare}"`,
          );
        }
      } else if (builder.admits(node, value.line)) {
        const isMany =
          value.kind === 'array' &&
          (isSequence(node) || (node.kind === 'container' && value.items.length === 1));
        const beside = this.annotationFilter && memberOf(json, `@${name}`);
        for (const [index, item] of (isMany ? value.items : [value]).entries()) {
          const metadata = beside?.kind === 'array' ? beside.items[index] : beside;
          if (isPauseDue()) yield;
          if (!this.passesFilter(item, node, metadata)) continue;
          if (node.kind === 'container' || node.kind === 'list') {
            const inner = builder.open(node);
            yield* this.members(item, inner);
            if (item.kind !== 'null' || node.kind === 'container') {
              inner.close(undefined, undefined, item.line);
            }
          } else this.terminal(item, node, builder);
        }
      }
    }
  }

  /** RFC 7952 section 5.2: an object holds its annotations, and a value has them beside it. */
  private passesFilter(json: JsonNode, node: DataNode, beside: JsonNode | undefined): boolean {
    if (!this.annotationFilter) return true;
    const metadata = memberOf(json, '@') ?? beside;
    if (metadata?.kind !== 'object') return true;
    const annotations = metadata.members.map(([name, value]) => ({
      name,
      value: 'text' in value ? value.text : '',
    }));
    return this.annotationFilter(node, annotations, json.line);
  }

  private terminal(json: JsonNode, node: Exclude<DataNode, InnerNode>, builder: EditBuilder): void {
    const { line } = json;
    const content =
      node.kind === 'anydata' ? this.anydata(json, node, builder) : this.value(json, node, builder);
    if (content !== undefined) {
      builder.add({ schema: node, operation: undefined, content, insert: undefined, line });
    }
  }

  private contextFor({ module }: TypedNode, jsonKind: JsonKind): ValueContext {
    return { ...this.modules.jsonContext(module), jsonKind };
  }

  private value(json: JsonNode, node: TypedNode, builder: EditBuilder): string | undefined {
    const { line } = json;
    if (json.kind === 'string' || json.kind === 'literal') {
      const context =
        json.isTyped && node.type.hasSpellings ? this.contextFor(node, json.kind) : json.xmlContext;
      const parse = (text: string): string | Rejection =>
        parseLoosely(node, text, this.modules, this.dialect, context);
      const value = parse(json.text);
      // YAML also spells its booleans so. A type that takes the text as it is keeps it.
      const isYamlBoolean = json.isTyped === false && /^(?:True|TRUE|False|FALSE)$/.test(json.text);
      const retry = isYamlBoolean && value instanceof Rejection ? parse(json.text.toLowerCase()) : value;
      return builder.accept(node, json.text, retry instanceof Rejection ? value : retry, line);
    }
    const isNull = (json.kind === 'array' && json.items.length === 1 ? json.items[0] : json)?.kind === 'null';
    if (isNull && node.type.members().some(({ builtIn }) => builtIn === 'empty')) {
      return builder.accept(node, '', node.type.parse('', this.contextFor(node, 'null')), line);
    }
    if (json.kind !== 'null') {
      builder.fail('invalid-value', `${node.name} takes a single value, not an ${json.kind}`, node, { line });
    }
    return undefined;
  }

  private anydata(json: JsonNode, node: DataNode, builder: EditBuilder): string | undefined {
    try {
      return anydataFromJson(json, node, this.modules);
    } catch (error) {
      if (!(error instanceof RpcError)) throw error;
      builder.fail(error.tag, error.message, node, error.details);
      return undefined;
    }
  }
}
