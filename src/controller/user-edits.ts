import { UserError, type Warn } from '../common/errors.js';
import type { TextSource } from '../common/text-file.js';
import { quote } from '../common/wording.js';
import { atOnce } from '../common/work.js';
import { buildTree } from '../data/edit/apply-edit.js';
import {
  childEdits,
  type Edit,
  type EditDocument,
  isRemoval,
  keysOfEdit,
  writes,
} from '../data/edit/edit.js';
import { type Dialect, NO_DIALECT } from '../data/encoding/dialect.js';
import { LoosePaths } from '../data/encoding/loose-path.js';
import { readDocument } from '../data/files/documents.js';
import { RpcError } from '../data/rpc-error.js';
import type { Branch } from '../data/tree/instance.js';

import { xmlOfAnydata } from '../yang/anydata-value.js';
import type { InstancePath } from '../yang/instance-path.js';
import { isKeyLeaf, isSequence } from '../yang/nodes.js';
import type { Schema } from '../yang/schema.js';

/** Edits in the form that `ncs_cli` and a RESTCONF patch take: first the removals, then one merge. */
export interface RemovalsAndMerges {
  readonly removed: readonly InstancePath[];
  readonly merged: Branch;
}

/** A file of edits, and the other spellings that it may use. */
export interface EditSource extends TextSource {
  readonly dialect?: Dialect;
}

/**
 * Reads the edits that a user wants to commit. A malformed file throws a `UserError`, so that it is reported
 * as bad input and not as an aborted commit.
 */
export function readUserEdits(
  { modules, root }: Schema,
  { file, text, dialect = NO_DIALECT }: EditSource,
  warn: Warn,
): readonly Edit[] {
  return editsOfFile(
    file,
    atOnce(
      readDocument(file, text, { modules, node: root, withState: false, dialect, purpose: 'edit' }, warn),
    ),
  );
}

/** The edits of a document that was read from `file`. Throws a `UserError` if it has an error. */
export function editsOfFile(file: string, { edits, errors: [error] }: EditDocument): readonly Edit[] {
  if (error) throw new UserError(error.describe(), { file, line: error.details.line ?? 1 });
  return edits.map(asSentInXml);
}

/** A controller's copy must hold what the device gets, and NETCONF carries only the XML of an anydata. */
function asSentInXml(edit: Edit): Edit {
  const { schema, content } = edit;
  if (typeof content === 'object') return { ...edit, content: childEdits(edit).map(asSentInXml) };
  return schema.kind === 'anydata' && content ? { ...edit, content: xmlOfAnydata(content) } : edit;
}

export function toRemovalsAndMerges(edits: readonly Edit[]): RemovalsAndMerges {
  const removed: InstancePath[] = [];
  const merges = (level: readonly Edit[], parent: InstancePath): Edit[] =>
    level.flatMap((edit) => {
      const { schema, operation, content } = edit;
      const path = [...parent, { schema, keys: keysOfEdit(edit) }];
      if (isRemoval(operation) || operation === 'replace' || content === undefined || edit.isDefault) {
        removed.push(path);
      }
      if (isRemoval(operation)) return [];
      const inner = typeof content === 'object' ? merges(childEdits(edit), path) : content;
      return writes(edit, 'merge') ? { ...edit, operation: undefined, content: inner } : [];
    });
  return { merged: atOnce(buildTree(merges(edits, []))).tree, removed };
}

/**
 * Parses a path for `partial-sync-from`, which must name a container, a list entry or a leaf that is not a
 * key.
 */
export function readPartPath(schema: Schema, text: string): InstancePath {
  let path: InstancePath;
  try {
    path = new LoosePaths(schema, NO_DIALECT).parse(text);
  } catch (error) {
    throw error instanceof RpcError ? new UserError(error.describe()) : error;
  }
  const last = path.at(-1);
  const isWholeList = last && isSequence(last.schema) && last.keys.length === 0;
  if (last && !isKeyLeaf(last.schema) && last.schema.kind !== 'leaf-list' && !isWholeList) return path;
  throw new UserError(`${quote(text)} must name a container, a list entry, or a leaf that is not a key`);
}
