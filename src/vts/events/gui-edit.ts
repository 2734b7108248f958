import { quote } from '../../common/wording.js';
import type { Work } from '../../common/work.js';
import { childEdits, type Edit, editAt } from '../../data/edit/edit.js';
import { LoosePaths } from '../../data/encoding/loose-path.js';
import { parseLoosely } from '../../data/encoding/read-json.js';
import { readDocument } from '../../data/files/documents.js';
import { wordParameter } from '../../data/named-parameters.js';
import { RpcError } from '../../data/rpc-error.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { PlannedChange } from '../../device/behaviour/behaviour.js';
import type { DeviceEvent } from '../../simulator/events/event.js';
import { formatPath, type InstancePath, nameOf } from '../../yang/instance-path.js';
import { isKeyLeaf, isNonPresence, isSequence, isTyped } from '../../yang/nodes.js';
import { describeRejection } from '../../yang/secrets/mask.js';
import { Rejection } from '../../yang/types/type.js';
import { merge, valueAt } from '../by-name.js';
import { VTS_DIALECT } from '../dialect.js';
import { TENANT } from '../paths.js';
import { GUI } from '../sources.js';
import { chooseSite } from './choices.js';

type GuiOperation = 'merge' | 'delete';

export const guiEdit: DeviceEvent = {
  name: 'gui-edit',
  description: "someone changes anything in the VTS GUI; with no parameters, a site's description",
  author: GUI,
  parameters: {
    path: "the node, as /devices/device/east-leaf-1/port or /devices/device[name='east-leaf-1']/port",
    value: 'the value of that leaf',
    file: 'instead, a file in XML, JSON or YAML',
    content: 'the text of that file; the command line reads it for you',
    operation: 'merge (default), or delete, which removes the innermost nodes that are named',
  },

  *plan({ root }, parameters) {
    const operation = wordParameter(parameters, 'operation', ['merge', 'delete']) ?? 'merge';
    const [path, value, file, content] = ['path', 'value', 'file', 'content'].map((name) =>
      parameters.get(name),
    );
    if (path !== undefined && (file ?? content) === undefined) return byPath(root, path, value, operation);
    if (content !== undefined && (path ?? value) === undefined) {
      return yield* byContent(root, file ?? 'content', content, operation);
    }
    if (parameters.size > 0) {
      throw new RpcError('invalid-value', 'give a path and perhaps a value, or else a file with its content');
    }
    const site = chooseSite(root, parameters, TENANT);
    const number = Number(/^GUI edit (\d{1,9})$/.exec(valueAt(site, 'description') ?? '')?.[1] ?? 0) + 1;
    return {
      edits: merge(site, { description: `GUI edit ${number}` }),
      summary: `changed the description of site ${quote(valueAt(site, 'name') ?? '')}`,
    };
  },
};

function byPath(
  { view: { schema } }: Cursor,
  text: string,
  given: string | undefined,
  operation: GuiOperation,
): PlannedChange {
  const path = new LoosePaths(schema, VTS_DIALECT).parse(text);
  const fail = (problem: string): never => {
    throw new RpcError('invalid-value', `${nameOf(path)} ${problem}`, { path });
  };
  const { schema: node, keys } = path.at(-1) ?? fail('is not a data node; give the path of one');
  if (!node.config) fail('is state data, which cannot be configured');
  if (isKeyLeaf(node)) fail('is a key; name its entry');
  const needsValue =
    isTyped(node) && keys.length === 0 && (operation === 'merge' || node.kind === 'leaf-list');
  if (!needsValue && given !== undefined) fail('takes no value here');
  if (!needsValue && isSequence(node) && keys.length === 0) fail('is a list; name one of its entries');
  if (!needsValue) return { edits: [editAt(path, operation)], summary: summaryOf(path, operation) };

  const value = parseLoosely(
    node,
    given ?? (node.type.builtIn === 'empty' ? '' : fail('needs value=')),
    schema.modules,
    VTS_DIALECT,
  );
  if (value instanceof Rejection) {
    throw new RpcError('invalid-value', describeRejection(node, given ?? '', value), { path });
  }
  const whole = node.kind === 'leaf-list' ? [...path.slice(0, -1), { schema: node, keys: [value] }] : path;
  return { edits: [editAt(whole, operation, value)], summary: summaryOf(path, operation) };
}

function* byContent(
  { view: { schema } }: Cursor,
  file: string,
  content: string,
  operation: GuiOperation,
): Work<PlannedChange> {
  const expected = {
    modules: schema.modules,
    node: schema.root,
    withState: false,
    dialect: VTS_DIALECT,
    // In a deletion, leaving a masked leaf out would delete the entry around it.
    purpose: operation === 'merge' ? 'edit' : undefined,
  } as const;
  const warnings: string[] = [];
  const {
    edits,
    errors: [error],
  } = yield* readDocument(file, content, expected, (warning) => warnings.push(warning));
  if (error) throw new RpcError(error.tag, `${file}:${error.details.line ?? 1}: ${error.describe()}`);
  const notes = warnings.map((warning) => `; ${warning}`).join('');
  return operation === 'merge'
    ? { edits, summary: `merged ${quote(file)}${notes}` }
    : { edits: edits.map(asDeletion), summary: `deleted what ${quote(file)} names${notes}` };
}

function asDeletion(edit: Edit): Edit {
  const isKey = ({ schema }: Edit): boolean => isKeyLeaf(schema);
  const children = childEdits(edit);
  if (children.length === 0 && isNonPresence(edit.schema)) {
    throw new RpcError(
      'invalid-value',
      `the file names nothing in ${edit.schema.name}; to delete all of it, give its path`,
    );
  }
  if (children.every(isKey)) return { ...edit, operation: 'delete' };
  return { ...edit, content: children.map((child) => (isKey(child) ? child : asDeletion(child))) };
}

function summaryOf(path: InstancePath, operation: GuiOperation): string {
  return `${operation === 'merge' ? 'set' : 'deleted'} ${formatPath(path)}`;
}
