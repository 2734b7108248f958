import { UserError } from '../../common/errors.js';
import { didYouMean, quote } from '../../common/wording.js';
import type { Work } from '../../common/work.js';
import { NodeCounter, readElements, withoutDeclaration } from '../../xml/element.js';
import type { InstancePath } from '../../yang/instance-path.js';
import type { ContainerNode, InnerNode, ListNode } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import { splitPrefix } from '../../yang/source/statement.js';
import { completeTree } from '../edit/apply-edit.js';
import { findChild, NO_DIALECT } from '../encoding/dialect.js';
import { type JsonNode, parseJson } from '../encoding/json-syntax.js';
import { readJson } from '../encoding/read-json.js';
import { xmlAsJson } from '../encoding/xml-as-json.js';
import { RpcError } from '../rpc-error.js';
import type { Branch } from '../tree/instance.js';
import { keyValues } from '../tree/tree.js';
import { noBreakSpaceIn, withoutPrompts } from './pasted-text.js';

type Members = readonly [name: string, value: JsonNode][];

export interface NotificationInstance {
  /** The node that it is about; empty for a top-level notification. */
  readonly path: InstancePath;
  readonly node: ContainerNode;
  readonly content: Branch;
}

/**
 * Reads one notification from XML or JSON, with or without the envelope of NETCONF or RESTCONF. Names, types and
 * keys are checked, but no constraint.
 */
export function* readNotification(given: string, schema: Schema): Work<NotificationInstance> {
  const text = withoutFraming(withoutPrompts(given));
  if (text.trim() === '') throw new RpcError('malformed-message', 'is empty');
  try {
    const top = /^\s*</.test(text)
      ? yield* xmlAsJson(
          yield* readElements(withoutDeclaration(text), new NodeCounter('body-nodes'), { fragment: true }),
          schema.modules,
        )
      : yield* parseJson(text);
    return yield* descend(withoutEnvelope(membersOf(top), schema), schema.root, [], schema);
  } catch (error) {
    // A no-break space cannot be seen, so it is named in place of the error that it causes.
    throw (error instanceof UserError && noBreakSpaceIn(text)) || error;
  }
}

/** A captured notification begins with `data:` if it is a server-sent event, and ends with `]]>]]>` in NETCONF 1.0. */
function withoutFraming(text: string): string {
  return text.replace(/^(\s*)data: ?(?=[<{])/, '$1').replace(/\]\]>\]\]>\s*$/, '');
}

function membersOf(json: JsonNode): Members {
  if (json.kind === 'array') return json.items.length === 1 ? json.items.flatMap(membersOf) : [];
  return json.kind === 'object' ? json.members : [];
}

function withoutEnvelope(members: Members, { root }: Schema): Members {
  const [only, second] = members;
  if (!only || second || splitPrefix(only[0])[1] !== 'notification') return members;
  const inner = membersOf(only[1]).filter(([name]) => splitPrefix(name)[1] !== 'eventTime');
  const hasTime = inner.length < membersOf(only[1]).length;
  const isOfModule = notificationNamed(root, only[0]) ?? findChild(root, only[0], NO_DIALECT);
  return isOfModule && !hasTime ? members : inner;
}

function notificationNamed({ content }: InnerNode, reference: string): ContainerNode | undefined {
  const [prefix, name] = splitPrefix(reference);
  return content.notifications.find(
    (each) => each.name === name && ['', each.module.name, each.module.prefix].includes(prefix),
  );
}

function* descend(
  members: Members,
  parent: InnerNode,
  path: InstancePath,
  schema: Schema,
): Work<NotificationInstance> {
  const [only, second] = members;
  if (!only) throw new RpcError('missing-element', 'there is no notification here', { path });
  if (second) {
    const message = `there can be one notification, and nothing else but the keys above it; ${quote(second[0])} is one too many`;
    throw new RpcError('bad-element', message, { path, line: second[1].line });
  }
  const [name, value] = only;
  const node = notificationNamed(parent, name);
  if (node) return { path, node, content: yield* read(value, node, path, schema) };
  const child = findChild(parent, name, NO_DIALECT);
  if (child?.kind !== 'container' && child?.kind !== 'list') {
    const known = [...parent.content.notifications, ...parent.content.children].map((each) => each.name);
    const message = `there is no notification, container or list ${quote(name)} here${didYouMean(splitPrefix(name)[1], known)}`;
    throw new RpcError('unknown-element', message, { path, line: value.line });
  }
  const isKey = ([member]: Members[number]): boolean =>
    child.kind === 'list' && child.keys.some((key) => key === findChild(child, member, NO_DIALECT));
  const inner = membersOf(value);
  const given: JsonNode = { kind: 'object', members: inner.filter(isKey), line: value.line };
  const keys = child.kind === 'list' ? yield* keysIn(given, child, path, schema) : [];
  const others = inner.filter((member) => !isKey(member));
  return yield* descend(others, child, [...path, { schema: child, keys }], schema);
}

function* keysIn(json: JsonNode, list: ListNode, path: InstancePath, schema: Schema): Work<string[]> {
  const entry = yield* read(json, list, path, schema);
  const missing = list.keys.find(({ slot }) => entry[slot] === undefined);
  if (!missing) return keyValues(list, entry);
  const message = `an entry of ${list.name} lacks its key ${missing.name}`;
  throw new RpcError('missing-element', message, { path, line: json.line });
}

function* read(
  json: JsonNode,
  node: ContainerNode | ListNode,
  parent: InstancePath,
  { modules }: Schema,
): Work<Branch> {
  const path = [...parent, { schema: node, keys: [] }];
  return yield* completeTree(yield* readJson(json, modules, node, { state: 'keep', path }), path);
}
