import { HTTPException } from 'hono/http-exception';
import type { Work } from '../../common/work.js';
import { type Edit, editAt, type EditOperation, keysOfEdit } from '../../data/edit/edit.js';
import { findChild } from '../../data/encoding/dialect.js';
import type { JsonNode } from '../../data/encoding/json-syntax.js';
import { readJson } from '../../data/encoding/read-json.js';
import { resolvePath } from '../../data/indexes/search.js';
import { RpcError, throwIfAny } from '../../data/rpc-error.js';
import { openTree } from '../../data/tree/accessible-tree.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { Branch } from '../../data/tree/instance.js';
import type { DeviceModel } from '../../device/model.js';
import { type InstancePath, nameOf } from '../../yang/instance-path.js';
import {
  type DataNode,
  type InnerNode,
  isInner,
  isKeyLeaf,
  isNonPresence,
  keyLeavesOf,
  type LeafNode,
} from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import { quoteKeys } from '../../yang/secrets/mask.js';
import { splitPrefix } from '../../yang/source/statement.js';
import { textOf } from '../../yang/types/value.js';
import { unwrap } from './body.js';
import { existing, notFound, type Target } from './target.js';

export type WriteMethod = 'PUT' | 'PATCH' | 'POST' | 'DELETE';

/** The edits of a request, to be applied under the default operation `none`, or `replace` for a whole datastore. */
export interface Write {
  readonly edits: readonly Edit[];
  readonly defaultOperation: EditOperation;
  /** The first node that did not exist before. */
  readonly created: InstancePath | undefined;
}

const OPERATIONS = { PUT: 'replace', PATCH: 'merge', POST: 'create' } as const;

export function* planWrite(
  method: WriteMethod,
  target: Target,
  json: JsonNode | undefined,
  root: Cursor,
  model: DeviceModel,
): Work<Write> {
  const { path, node, isCollection } = target;
  if (node && (!node.config || isKeyLeaf(node))) {
    throw new HTTPException(405, {
      message: `${node.name} is ${node.config ? 'a key' : 'state data'}, and cannot be changed`,
    });
  }
  if (method === 'DELETE') return planDelete(target, root);
  if (!json || json.kind === 'null') throw new RpcError('malformed-message', `${method} needs a body`);
  if (method === 'PATCH' && !isCollection && !(node && !isInner(node))) existing(root, path);

  // POST names the parent of what it creates, unless its URL is that of a list.
  const isOfChildren = !node || (method === 'POST' && !isCollection);
  const parent = existing(root, isOfChildren ? path : path.slice(0, -1));
  if (!isInner(parent.schema)) {
    throw new HTTPException(405, { message: `${nameOf(path)} has no children to create; use PUT` });
  }
  const reader = new BodyReader(model, parent.schema, parent.path);
  const given = isOfChildren
    ? yield* reader.children(method === 'POST' ? reader.withWrapper(json) : json)
    : yield* reader.instances(json, node, isCollection ? undefined : path.at(-1)?.keys);
  if (method === 'POST' && given.length === 0) {
    throw new RpcError('missing-element', 'the body holds nothing to create');
  }

  if (given.some((edit) => edit.schema.kind === 'list' && keysOfEdit(edit).includes(''))) {
    throw new RpcError('invalid-value', 'an entry with an empty key would have no URL');
  }

  // A POST to an entry may repeat the entry's key.
  const changedKey = given.find(
    ({ schema, content }) =>
      isKeyLeaf(schema) && typeof content === 'string' && !parent.instances(schema)[0]?.hasValue(content),
  );
  if (changedKey) {
    throw new RpcError('invalid-value', `${changedKey.schema.name} is a key, and cannot be changed`, {
      path,
    });
  }

  const pathOf = (edit: Edit): InstancePath => [
    ...parent.path,
    { schema: edit.schema, keys: keysOfEdit(edit) },
  ];
  const isNew = (edit: Edit): boolean => resolvePath(root, pathOf(edit))?.origin !== 'stored';
  const operationOf = (edit: Edit): EditOperation =>
    method === 'POST' && model.behaviour.dialect.upserts(edit.schema) ? 'merge' : OPERATIONS[method];
  const edits = given.map((edit) => ({ ...edit, operation: operationOf(edit) }));
  const first = method === 'PATCH' || (!node && method === 'PUT') ? undefined : edits.find(isNew);
  // Cisco's VTS guide PUTs a single entry to the URL of its list, so only a leaf-list is replaced as a whole.
  const former =
    method === 'PUT' && isCollection && node?.kind === 'leaf-list'
      ? [...parent.stored(node)].map(removalOf)
      : [];
  return {
    edits: below(parent, [...former, ...edits]),
    defaultOperation: !node && method === 'PUT' ? 'replace' : 'none',
    created: first && former.length === 0 ? pathOf(first) : undefined,
  };
}

function planDelete({ path, node, isCollection }: Target, root: Cursor): Write {
  if (!node) throw new HTTPException(405, { message: 'the datastore cannot be deleted; PUT an empty one' });
  const parent = existing(root, path.slice(0, -1));
  const removed = isCollection ? [...parent.stored(node)] : [existing(root, path)];
  if (removed[0]?.origin === 'implicit' && !isNonPresence(node)) notFound(`${node.name} is not set`);
  return { edits: below(parent, removed.map(removalOf)), defaultOperation: 'none', created: undefined };
}

/** A DELETE must not succeed if the device would write the node again in the same change. */
export function refuseIfKept(
  schema: Schema,
  { path, node, isCollection }: Omit<Target, 'operation'>,
  result: Branch,
): void {
  const root = openTree(schema, result);
  const isKept =
    isCollection && node
      ? resolvePath(root, path.slice(0, -1))?.has(node)
      : resolvePath(root, path)?.origin === 'stored';
  if (!isKept) return;
  const message = `${nameOf(path)} is derived from other configuration, and would come back at once; delete that instead`;
  throw new RpcError('operation-failed', message, { path, appTag: 'derived-node' });
}

function removalOf({ path }: Cursor): Edit {
  return editAt(path.slice(-1), 'remove');
}

function below(parent: Cursor, edits: readonly Edit[]): readonly Edit[] {
  return parent.parent ? [editAt(parent.path, 'none', edits)] : edits;
}

/** Reads a body as children of one node. */
class BodyReader {
  constructor(
    private readonly model: DeviceModel,
    private readonly parent: InnerNode,
    private readonly path: InstancePath,
  ) {}

  *children(json: JsonNode): Work<readonly Edit[]> {
    const isWrapper = (name: string): boolean =>
      splitPrefix(name)[1] === 'data' && this.parent.kind === 'root' && !this.find(name);
    const { schema, behaviour } = this.model;
    const { edits, errors } = yield* readJson(unwrap(json, isWrapper) ?? json, schema.modules, this.parent, {
      dialect: behaviour.dialect,
      path: this.path,
    });
    throwIfAny(errors);
    return edits;
  }

  /** Cisco's guide POSTs the bare content of an entry to the container that holds only that list. */
  withWrapper(json: JsonNode): JsonNode {
    const [list, other] = this.parent.content.children;
    if (list?.kind !== 'list' || other || json.kind !== 'object') return json;
    const { dialect } = this.model.behaviour;
    const isBare =
      json.members.length > 0 &&
      json.members.every(([name]) => !this.find(name) && findChild(list, name, dialect));
    return isBare ? { kind: 'object', members: [[list.memberName, json]], line: json.line } : json;
  }

  /** Instances of `node`, with or without a wrapper. With `keys`, just the one that the URL names. */
  *instances(body: JsonNode, node: DataNode, keys: readonly string[] | undefined): Work<readonly Edit[]> {
    const json =
      unwrap(body, (name) => name === 'collection' && !findChild(node, name, this.model.behaviour.dialect)) ??
      body;
    const isWrapped =
      json.kind === 'object' &&
      json.members.length > 0 &&
      json.members.every(([name]) => this.find(name) === node);
    const values = (isWrapped ? json.members.map(([, value]) => value) : [json]).flatMap((value) =>
      value.kind === 'array' && node.kind !== 'leaf' && node.kind !== 'anydata' ? value.items : [value],
    );
    const members = values.map((value): [string, JsonNode] => [
      `${node.module.name}:${node.name}`,
      this.withKeys(value, node, keys),
    ]);
    const edits = yield* this.children({ kind: 'object', members, line: json.line });
    if (!keys) return edits;
    const [edit, second] = edits;
    if (!edit || second) {
      throw new RpcError(
        'invalid-value',
        `the URL names one ${node.name}, and the body holds ${edits.length}`,
      );
    }
    const given = keysOfEdit(edit);
    if (keyLeavesOf(node).every(({ type }, index) => type.isEqual(given[index] ?? '', keys[index] ?? ''))) {
      return edits;
    }
    throw new RpcError(
      'invalid-value',
      `the body has the key ${quoteKeys(node, given).join(', ')} and the URL ${quoteKeys(node, keys).join(', ')}; a key cannot be changed`,
    );
  }

  private find(name: string): DataNode | undefined {
    return findChild(this.parent, name, this.model.behaviour.dialect);
  }

  /** The body need not repeat the keys of the URL. */
  private withKeys(json: JsonNode, node: DataNode, keys: readonly string[] | undefined): JsonNode {
    const isBlank = json.kind === 'string' && json.xmlContext !== undefined && json.text.trim() === '';
    if (node.kind !== 'list' || !keys || (json.kind !== 'object' && !isBlank)) return json;
    const members = json.kind === 'object' ? json.members : [];
    const missing = node.keys.flatMap((key, index): [string, JsonNode][] =>
      members.some(([name]) => splitPrefix(name)[1] === key.name)
        ? []
        : [[key.name, keyAsJson(key, keys[index] ?? '', json.line)]],
    );
    return { kind: 'object', members: [...missing, ...members], line: json.line };
  }
}

function keyAsJson({ type }: LeafNode, value: string, line: number): JsonNode {
  return {
    kind: type.memberFor(value).jsonKind === 'literal' ? 'literal' : 'string',
    text: textOf(value),
    line,
    isTyped: true,
  };
}
