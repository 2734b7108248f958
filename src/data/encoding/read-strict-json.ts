import { quote } from '../../common/wording.js';
import { isPauseDue, type Work } from '../../common/work.js';
import type { ModuleSet } from '../../yang/module-set.js';
import {
  type DataNode,
  type InnerNode,
  isInner,
  isSequence,
  type TerminalNode,
  type TypedNode,
} from '../../yang/nodes.js';
import type { Module } from '../../yang/source/module.js';
import { splitPrefix } from '../../yang/source/statement.js';
import { type JsonKind, Rejection } from '../../yang/types/type.js';
import type { EditDocument } from '../edit/edit.js';
import { RpcError } from '../rpc-error.js';
import { anydataFromJson } from './anydata-json.js';
import { detach, EditBuilder, type ReadOptions } from './edit-builder.js';
import type { JsonNode } from './json-syntax.js';

const SPELLINGS: Readonly<Record<JsonKind, string>> = {
  string: 'in quotes',
  literal: 'without quotes',
  null: 'as [null]',
};

/**
 * Turns JSON into edits, and unlike `readJson` refuses whatever RFC 7951 does not allow. `inherited` is the module
 * of a member that names none. At the top of a document there is no such module.
 */
export function* readStrictJson(
  json: JsonNode,
  modules: ModuleSet,
  schema: InnerNode,
  inherited: Module | undefined,
  options: ReadOptions,
): Work<EditDocument> {
  const builder = new EditBuilder(schema, options);
  yield* readMembers(json, builder, inherited, modules);
  return builder.document;
}

function* readMembers(
  json: JsonNode,
  builder: EditBuilder,
  inherited: Module | undefined,
  modules: ModuleSet,
): Work<void> {
  if (json.kind !== 'object') {
    const name = builder.schema.kind === 'root' ? 'the data' : builder.schema.name;
    return builder.fail('invalid-value', `${name} must be a JSON object`, undefined, { line: json.line });
  }
  const seen = new Set<DataNode>();
  for (const [name, value] of json.members) {
    if (isPauseDue()) yield;
    const node = nodeNamed(name, value.line, builder, inherited);
    if (!node || !builder.admits(node, value.line)) continue;
    const details = { line: value.line, info: { 'bad-element': node.name } };
    const items = !isSequence(node) ? [value] : value.kind === 'array' ? value.items : undefined;
    if (seen.has(node)) builder.fail('bad-element', `${node.name} is given twice`, node, details);
    else if (!items) {
      const message = `${node.name} is a ${node.kind}, so it must be a JSON array`;
      builder.fail('invalid-value', message, node, details);
    } else {
      for (const item of items) {
        if (isInner(node)) {
          const inner = builder.open(node);
          yield* readMembers(item, inner, node.module, modules);
          if (item.kind === 'object') inner.close(undefined, undefined, item.line);
        } else readTerminal(item, node, builder, modules);
        if (isPauseDue()) yield;
      }
    }
    seen.add(node);
  }
}

/** Section 4. */
function nodeNamed(
  member: string,
  line: number,
  builder: EditBuilder,
  inherited: Module | undefined,
): DataNode | undefined {
  const [prefix, name] = splitPrefix(member);
  const node = builder.schema.content
    .named(name)
    .find(({ module }) => module.name === (prefix || inherited?.name));
  if (node) return node;
  if (member.startsWith('@')) {
    builder.fail('unknown-attribute', `the annotation ${quote(member)} cannot be written`, undefined, {
      line,
    });
  } else builder.failUnknown(name, line, ({ module }) => `write "${module.name}:${name}"`);
  return undefined;
}

function readTerminal(json: JsonNode, node: TerminalNode, builder: EditBuilder, modules: ModuleSet): void {
  const { line } = json;
  try {
    const content =
      node.kind === 'anydata' ? anydataFromJson(json, node, modules) : valueOf(json, node, builder, modules);
    if (content === undefined) return;
    builder.add({ schema: node, operation: undefined, content, insert: undefined, line });
  } catch (error) {
    if (!(error instanceof RpcError)) throw error;
    builder.fail(error.tag, error.message, node, error.details);
  }
}

/** Section 6. */
function valueOf(
  json: JsonNode,
  node: TypedNode,
  builder: EditBuilder,
  modules: ModuleSet,
): string | undefined {
  const { line } = json;
  const refuse = (problem: string): never => {
    throw new RpcError('invalid-value', `${node.name} ${problem}`, {
      line,
      info: { 'bad-element': node.name },
    });
  };
  const isEmpty = json.kind === 'array' && json.items.length === 1 && json.items[0]?.kind === 'null';
  const [jsonKind, text] =
    json.kind === 'string' || json.kind === 'literal'
      ? [json.kind, detach(json.text)]
      : isEmpty
        ? (['null', ''] as const)
        : refuse(`takes a single value, not ${json.kind === 'null' ? 'null' : `an ${json.kind}`}`);
  const value = node.type.parse(text, { ...modules.jsonContext(node.module), jsonKind });
  const type = value instanceof Rejection ? undefined : node.type.memberFor(value);
  if (type && type.jsonKind !== jsonKind) {
    refuse(`is of the type ${type.builtIn}, which JSON writes ${SPELLINGS[type.jsonKind]}`);
  }
  return builder.accept(node, text, value, line);
}
