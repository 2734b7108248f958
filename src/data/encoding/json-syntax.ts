import { limits } from '../../common/limits.js';
import { isPauseDue, type Work } from '../../common/work.js';
import type { XmlElement } from '../../xml/element.js';
import type { ValueContext } from '../../yang/types/type.js';
import { checkJsonSize, nestedTooDeep } from './json-size.js';
import { JsonTokens } from './json-tokens.js';

export type Json = string | number | boolean | null | readonly Json[] | JsonObject;

export interface JsonObject {
  readonly [member: string]: Json;
}

/** JSON with what `JSON.parse` drops: lines, repeated members, and the digits of a large number. */
export type JsonNode = { readonly line: number } & (
  | {
      readonly kind: 'object';
      /** What it was made from, if that was XML. */
      readonly element?: XmlElement;
      readonly members: [name: string, value: JsonNode][];
    }
  | { readonly kind: 'array'; readonly items: JsonNode[] }
  | {
      readonly kind: 'string' | 'literal' | 'null';
      readonly text: string;
      readonly xmlContext?: ValueContext;
      /** Its writer chose between a string and a literal, which neither XML nor a bare YAML scalar does. */
      readonly isTyped?: boolean;
    }
);

/** @throws RpcError if the text is not JSON, or is past a limit. */
export function* parseJson(text: string): Work<JsonNode> {
  yield* checkJsonSize(text);
  const tokens = new JsonTokens(text);
  const top = beginValue(tokens);
  const open: (JsonNode & { kind: 'object' | 'array' })[] = 'text' in top ? [] : [top];
  for (let parent; (parent = open.at(-1));) {
    if (isPauseDue()) yield;
    const isObject = parent.kind === 'object';
    if (tokens.accept(isObject ? '}' : ']')) {
      open.pop();
      continue;
    }
    if (tokens.isAtEnd) tokens.fail(`close ${isObject ? 'brace' : 'bracket'} expected`);
    const isFirst = (parent.kind === 'object' ? parent.members : parent.items).length === 0;
    if (!isFirst && !tokens.accept(',')) tokens.fail('comma expected');
    const name = isObject ? memberName(tokens) : '';
    const node = beginValue(tokens);
    if (parent.kind === 'object') parent.members.push([name, node]);
    else parent.items.push(node);
    if (!('text' in node) && open.push(node) > limits.nesting) throw nestedTooDeep(node.line);
  }
  if (!tokens.isAtEnd) tokens.fail('end of file expected');
  return top;
}

function memberName(tokens: JsonTokens): string {
  if (tokens.kind !== 'string') tokens.fail('property name expected');
  const name = tokens.take();
  return tokens.accept(':') ? name : tokens.fail('colon expected');
}

/** Reads a scalar, or the bracket that opens an object or an array. */
function beginValue(tokens: JsonTokens): JsonNode {
  const { line, kind } = tokens;
  if (kind) return { kind, text: tokens.take(), line, isTyped: true };
  if (tokens.accept('{')) return { kind: 'object', members: [], line };
  return tokens.accept('[') ? { kind: 'array', items: [], line } : tokens.fail('value expected');
}

/** For data that the program itself puts together. Undefined members are left out. */
export function toJsonNode(value: unknown): JsonNode {
  if (Array.isArray(value)) return { kind: 'array', items: value.map(toJsonNode), line: 1 };
  if (value === null) return { kind: 'null', text: 'null', line: 1 };
  if (typeof value === 'string') return { kind: 'string', text: value, line: 1 };
  if (typeof value !== 'object') return { kind: 'literal', text: JSON.stringify(value), line: 1 };
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  return { kind: 'object', members: members.map(([name, member]) => [name, toJsonNode(member)]), line: 1 };
}

export function memberOf(json: JsonNode | undefined, name: string): JsonNode | undefined {
  return json?.kind === 'object' ? json.members.find(([each]) => each === name)?.[1] : undefined;
}
