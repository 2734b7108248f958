import { type ParseErrorCode, printParseErrorCode, visit } from 'jsonc-parser';
import { limits } from '../../common/limits.js';
import { quote } from '../../common/wording.js';
import type { XmlElement } from '../../xml/element.js';
import type { ValueContext } from '../../yang/types/type.js';
import { RpcError } from '../rpc-error.js';
import { checkJsonSize, nestedTooDeep } from './json-size.js';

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

export function parseJson(text: string): JsonNode {
  checkJsonSize(text);
  const top: JsonNode = { kind: 'array', items: [], line: 1 };
  const open: JsonNode[] = [top];
  let name = '';
  const fail = (message: string, line: number): never => {
    throw new RpcError('malformed-message', `not valid JSON: ${message}`, { line: line + 1 });
  };
  const add = (node: JsonNode): void => {
    const parent = open.at(-1);
    if (parent?.kind === 'object') parent.members.push([name, node]);
    else if (parent?.kind === 'array') parent.items.push(node);
    if (node.kind !== 'object' && node.kind !== 'array') return;
    if (open.push(node) - 1 > limits.nesting) {
      throw nestedTooDeep(node.line);
    }
  };
  const onError = (
    code: ParseErrorCode,
    offset: number,
    length: number,
    line: number,
    column: number,
  ): void => {
    const problem = printParseErrorCode(code)
      .replace(/\B[A-Z]/g, ' $&')
      .toLowerCase();
    const token = text.slice(offset, offset + length);
    // What may be a value may be a secret, so only its place is given.
    const mayBeValue = /[^{}[\]:,]/.test(token) && !/^\{?$/.test(text.slice(0, offset).trimEnd().slice(-1));
    const found = mayBeValue ? '' : `${length > 0 ? quote(token) : 'the end'}, `;
    fail(`${problem} at ${found}column ${column + 1}`, line);
  };
  visit(
    text,
    {
      onObjectBegin: (_offset, _length, line) => add({ kind: 'object', members: [], line: line + 1 }),
      onArrayBegin: (_offset, _length, line) => add({ kind: 'array', items: [], line: line + 1 }),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onObjectProperty: (property) => void (name = property),
      onLiteralValue: (value: unknown, offset, length, line) => {
        if (typeof value === 'string') add({ kind: 'string', text: value, line: line + 1, isTyped: true });
        else {
          add({
            kind: value === null ? 'null' : 'literal',
            text: text.slice(offset, offset + length),
            line: line + 1,
            isTyped: true,
          });
        }
      },
      onError,
    },
    { disallowComments: true },
  );
  return top.items[0] ?? fail('it is empty', 0);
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
