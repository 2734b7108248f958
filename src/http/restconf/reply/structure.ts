import type { StatusCode } from 'hono/utils/http-status';
import { attribute, declarations, escapeText } from '../../../xml/writer.js';
import type { Namespaces } from '../../../yang/types/type.js';
import type { Encoding } from '../../rest/media.js';
import { dataType } from '../media.js';
import type { ModuleName, QualifiedName } from '../names.js';
import type { RestconfReply } from '../resource.js';

// The replies that are in no datastore, such as `errors` (`yang-data` in RFC 8040 section 8).

/** A value that each encoding spells in its own way, as it does a path. */
export class Spelt {
  constructor(
    readonly json: unknown,
    readonly xml: (namespaces: Namespaces) => string,
  ) {}
}

/** The value of a leaf of the type `empty`. */
export const EMPTY_LEAF = new Spelt([null], () => '');

/** A child that has `module` is in another module than its parent. */
export interface Member {
  readonly name: string;
  readonly module?: ModuleName;
  /** Undefined leaves the member out. */
  readonly value: Value | undefined;
}

export type Value =
  string | Spelt | { readonly members: readonly Member[] } | { readonly entries: readonly Value[] };

/** A container whose children are all in its own module. */
export function container(children: Readonly<Record<string, Value | undefined>>): Value {
  return { members: Object.entries(children).map(([name, value]) => ({ name, value })) };
}

export function structureReply(
  status: StatusCode,
  { module, name }: QualifiedName,
  value: Value,
  encoding: Encoding,
): RestconfReply & { readonly body: readonly string[] } {
  const top = { name, module, value };
  const text = encoding === 'json' ? JSON.stringify(jsonOf({ members: [top] })) : xmlOf(top);
  return { status, headers: { 'content-type': dataType(encoding) }, body: [text, '\n'] };
}

function jsonOf(value: Value | undefined): unknown {
  if (value instanceof Spelt) return value.json;
  if (typeof value !== 'object') return value;
  if ('entries' in value) return value.entries.map(jsonOf);
  return Object.fromEntries(
    value.members.map(({ name, module, value }) => [module ? `${module.name}:${name}` : name, jsonOf(value)]),
  );
}

function xmlOf(member: Member): string {
  const { name, module, value } = member;
  if (value === undefined) return '';
  const namespaces: Namespaces = new Map();
  let content: string;
  if (typeof value === 'string') content = escapeText(value);
  else if (value instanceof Spelt) content = escapeText(value.xml(namespaces));
  else if ('members' in value) content = value.members.map(xmlOf).join('');
  else return value.entries.map((entry) => xmlOf({ ...member, value: entry })).join('');
  const start = name + (module ? attribute('xmlns', module.namespace) : '') + declarations(namespaces);
  return content === '' ? `<${start}/>` : `<${start}>${content}</${name}>`;
}
