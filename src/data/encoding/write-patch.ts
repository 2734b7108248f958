import { isPauseDue, type Work } from '../../common/work.js';
import { attribute, textElement } from '../../xml/writer.js';
import type { InstancePath } from '../../yang/instance-path.js';
import { isNonPresence } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import { type Anchor, type Diff, diffTrees, kindOf, subjectOf } from '../diff/diff.js';
import { openTree } from '../tree/accessible-tree.js';
import type { Cursor } from '../tree/cursor.js';
import type { Branch } from '../tree/instance.js';
import { isPositional, stepTo } from '../tree/tree.js';
import { formatResourcePath } from './resource-path.js';
import { anchorsFirst } from './write-edit.js';
import { writeXml } from './write-xml.js';

/** An edit of a YANG Patch (RFC 8072), with the operations that YANG-Push uses (RFC 8641 section 3.5.2). */
export interface PatchEdit {
  readonly operation: 'create' | 'delete' | 'insert' | 'move' | 'replace';
  readonly target: InstancePath;
  readonly value?: Cursor | undefined;
  /** Where an `insert` or a `move` puts its entry. */
  readonly after?: Anchor | undefined;
}

/** The edits that turn one tree into another, when they are applied in order. */
export function* patchBetween(schema: Schema, before: Branch, after: Branch): Work<PatchEdit[]> {
  const deletions: PatchEdit[] = [];
  const others: PatchEdit[] = [];
  function* collect(diff: Diff, parent: Cursor, path: InstancePath): Work<void> {
    // No path can name an entry of a list without keys, or one of two equal values in state data.
    if (diff.some((change) => isPositional(change.schema))) {
      if (parent.branch.length === 0 && isNonPresence(parent.schema)) {
        deletions.push({ operation: 'delete', target: path });
      } else others.push({ operation: 'replace', target: path, value: parent });
      return;
    }
    for (const change of anchorsFirst(diff)) {
      if (isPauseDue()) yield;
      const target = [...path, stepTo(change.schema, change.key, subjectOf(change))];
      const value = parent.holding(change.schema, change.key, change.after);
      const anchor = change.position?.after;
      const kind = kindOf(change);
      if (!value) deletions.push({ operation: 'delete', target });
      else if (kind !== 'keep') {
        others.push({ operation: anchor === undefined ? kind : 'insert', target, value, after: anchor });
      } else {
        if (anchor !== undefined) others.push({ operation: 'move', target, after: anchor });
        yield* collect(change.children, value, target);
      }
    }
  }
  yield* collect(yield* diffTrees(schema.root, before, after), openTree(schema, after), []);
  // A new case of a choice removes the old one, whose deletion would then fail.
  return deletions.concat(others);
}

/** The `<yang-patch>` element, in the namespace of its parent. */
export function* writePatch(id: string, edits: readonly PatchEdit[]): Generator<string> {
  yield `<yang-patch>${textElement('patch-id', id)}`;
  for (const [index, edit] of edits.entries()) {
    const target = textElement('target', formatResourcePath(edit.target) || '/');
    yield `<edit><edit-id>edit-${index + 1}</edit-id><operation>${edit.operation}</operation>${target}${placeOf(edit)}`;
    if (edit.value) yield* valueOf(edit.value);
    yield '</edit>';
  }
  yield '</yang-patch>';
}

function placeOf({ target, after }: PatchEdit): string {
  const entry = target.at(-1);
  if (after === undefined || !entry) return '';
  if (after === null) return '<where>first</where>';
  const point = formatResourcePath(target.with(-1, { schema: entry.schema, keys: after }));
  return `${textElement('point', point)}<where>after</where>`;
}

function* valueOf(node: Cursor): Generator<string> {
  const { parent, schema, localName, namespace } = node;
  // `writeXml` leaves out a namespace that the node shares with its parent, which is not written here.
  let lacksNamespace = parent !== undefined && parent.schema.module === schema.module;
  const start = `<${localName}`;
  yield '<value>';
  for (const piece of writeXml(parent ?? node, [node])) {
    yield lacksNamespace ? start + attribute('xmlns', namespace) + piece.slice(start.length) : piece;
    lacksNamespace = false;
  }
  yield '</value>';
}
