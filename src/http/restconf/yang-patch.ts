import { limits, pastLimit } from '../../common/limits.js';
import { quote } from '../../common/wording.js';
import { isPauseDue, type Work } from '../../common/work.js';
import { applyEdits } from '../../data/edit/apply-edit.js';
import { type Edit, editAt } from '../../data/edit/edit.js';
import { parseResourcePath, refuseKeys } from '../../data/encoding/resource-path.js';
import { resolvePath } from '../../data/indexes/search.js';
import { refuseUnknown } from '../../data/named-parameters.js';
import { RpcError, throwIfAny } from '../../data/rpc-error.js';
import { openTree } from '../../data/tree/accessible-tree.js';
import type { Cursor } from '../../data/tree/cursor.js';
import { type InstancePath, nameOf } from '../../yang/instance-path.js';
import { existing } from '../rest/target.js';
import type { BodyNode } from './body/body-node.js';
import { fromRoot, readResource } from './body/resource-edit.js';
import { commit } from './commit.js';
import { checkWriteConditions } from './conditions.js';
import { insertOf, POSITIONS } from './insert.js';
import { YANG_PATCH } from './names.js';
import { errorsOf, statusOf } from './reply/errors.js';
import { container, EMPTY_LEAF, structureReply, type Value } from './reply/structure.js';
import type { RestconfReply, RestconfRequest } from './resource.js';
import { configurationOf, isEditable, isWholeList, type WritableTarget } from './target.js';
import { actionOf, bodyOf } from './write.js';

/** RFC 8072 section 2.5, each with the operation of NETCONF that does it. */
const OPERATIONS = {
  create: 'create',
  delete: 'delete',
  insert: 'create',
  merge: 'merge',
  move: 'merge',
  replace: 'replace',
  remove: 'remove',
} as const;
const OPERATION_NAMES = Object.keys(OPERATIONS) as (keyof typeof OPERATIONS)[];

/** An entry of the list `edit` (section 2.2). */
interface PatchEdit {
  readonly id: string;
  readonly operation: keyof typeof OPERATIONS;
  readonly target: string;
  readonly where: (typeof POSITIONS)[number] | undefined;
  readonly point: string | undefined;
  readonly value: BodyNode | undefined;
}

/** YANG Patch (RFC 8072). The edits apply in order, and the result is validated and committed once. */
export function* yangPatch(request: RestconfRequest, target: WritableTarget): Work<RestconfReply> {
  const { device, author, encoding } = request;
  let root = configurationOf(request, target);
  existing(root, target.path);
  checkWriteConditions(request);
  const { comment, ...patch } = yield* readPatch(bodyOf(request));
  const reply = (status: RestconfReply['status'], outcome: Record<string, Value>): RestconfReply => {
    const content = container({ 'patch-id': patch.id, ...outcome });
    return structureReply(status, { module: YANG_PATCH, name: 'yang-patch-status' }, content, encoding);
  };

  // Each edit is first tried on what the user can see, so that an error can name the edit that caused it.
  const edits: Edit[] = [];
  for (const given of patch.edits) {
    try {
      const edit = yield* editFor(given, target.path, root);
      if (!edit) continue;
      const { tree, errors } = yield* applyEdits(root.branch, [edit], 'none');
      throwIfAny(errors);
      root = openTree(device.schema, tree);
      edits.push({ ...edit, standsAlone: true });
    } catch (error) {
      if (!(error instanceof RpcError)) throw error;
      const entries = [container({ 'edit-id': given.id, errors: errorsOf(error) })];
      // Section 2.2 has its own status code for a target that does not exist.
      const status = error.tag === 'data-missing' ? 404 : statusOf(error);
      return reply(status, { 'edit-status': container({ edit: { entries } }) });
    }
    if (isPauseDue()) yield;
  }
  try {
    const headers = yield* commit(request, target, edits, {
      author: comment ? { ...author, metadata: { ...author.metadata, comment } } : author,
      action: actionOf('PATCH', target.path),
    });
    const ok = reply(200, { ok: EMPTY_LEAF });
    return { ...ok, headers: { ...ok.headers, ...headers } };
  } catch (error) {
    if (!(error instanceof RpcError)) throw error;
    return reply(statusOf(error), { errors: errorsOf(error) });
  }
}

function* readPatch(body: BodyNode): Work<{ id: string; comment: string; edits: PatchEdit[] }> {
  const patch = body.only({ module: YANG_PATCH, name: 'yang-patch' });
  const fields = yield* patch.fields(['patch-id', 'comment', 'edit'], ['edit']);
  const id = fields.get('patch-id')?.[0]?.text() ?? missing('the yang-patch', 'patch-id');
  const comment = fields.get('comment')?.[0]?.text() ?? '';
  if (comment.length > limits['comment-length']) {
    throw new RpcError('too-big', pastLimit('comment-length', 'comment has more than %s characters'));
  }
  const edits = new Map<string, PatchEdit>();
  for (const node of fields.get('edit') ?? []) {
    const edit = yield* readEdit(node);
    if (edits.has(edit.id)) throw new RpcError('bad-element', `the edit-id ${quote(edit.id)} is given twice`);
    edits.set(edit.id, edit);
    if (isPauseDue()) yield;
  }
  return { id, comment, edits: [...edits.values()] };
}

function* readEdit(node: BodyNode): Work<PatchEdit> {
  const fields = yield* node.fields(['edit-id', 'operation', 'target', 'point', 'where', 'value']);
  const text = (name: string): string | undefined => fields.get(name)?.[0]?.text();
  const word = <T extends string>(name: string, words: readonly T[]): T | undefined => {
    const given = text(name);
    if (given === undefined) return undefined;
    return words.find((each) => each === given) ?? refuseUnknown(`value of ${name}`, given, words);
  };
  const id = text('edit-id') ?? missing('an edit', 'edit-id');
  const subject = `the edit ${quote(id)}`;
  const operation = word('operation', OPERATION_NAMES) ?? missing(subject, 'operation');
  const isPlaced = operation === 'insert' || operation === 'move';
  const hasValue = !['delete', 'remove', 'move'].includes(operation);
  for (const [name, isAllowed] of Object.entries({ where: isPlaced, point: isPlaced, value: hasValue })) {
    if (isAllowed || !fields.has(name)) continue;
    throw new RpcError('unknown-element', `${subject} has ${name}, which ${operation} does not take`, {
      info: { 'bad-element': name },
    });
  }
  return {
    id,
    operation,
    target: text('target') ?? missing(subject, 'target'),
    where: isPlaced ? (word('where', POSITIONS) ?? 'last') : undefined,
    point: text('point'),
    value: hasValue ? (fields.get('value')?.[0] ?? missing(subject, 'value')) : undefined,
  };
}

function missing(subject: string, name: string): never {
  throw new RpcError('missing-element', `${subject} lacks its ${name}`, { info: { 'bad-element': name } });
}

/** Undefined if there is nothing to do. `root` is the configuration as the earlier edits have left it. */
function* editFor(given: PatchEdit, base: InstancePath, root: Cursor): Work<Edit | undefined> {
  const { schema } = root.view;
  const path = parseResourcePath(given.target, schema, base);
  if (path.length === 0) throw new RpcError('invalid-value', 'the target of an edit cannot be the datastore');
  if (!isEditable(path)) {
    throw new RpcError('invalid-value', `${nameOf(path)} is a key or state data, and cannot be changed`, {
      path,
    });
  }
  if (isWholeList(path)) refuseKeys(path);
  if (given.operation === 'remove' && !resolvePath(root, path.slice(0, -1))) return undefined;
  const needed = given.operation === 'move' ? path : path.slice(0, -1);
  if (!resolvePath(root, needed)) {
    throw new RpcError('data-missing', `${nameOf(needed)} does not exist`, { path: needed });
  }
  const point = given.point === undefined ? undefined : parseResourcePath(given.point, schema, base);
  const insert = insertOf(path, given.where, point);
  const operation = OPERATIONS[given.operation];
  const edit = given.value
    ? yield* readResource(given.value, path, operation)
    : editAt(path.slice(-1), operation);
  return fromRoot(path, { ...edit, insert });
}
