import type { Work } from '../../../common/work.js';
import type { EditDocument } from '../../../data/edit/edit.js';
import type { ReadOptions } from '../../../data/encoding/edit-builder.js';
import type { InnerNode } from '../../../yang/nodes.js';
import type { QualifiedName } from '../names.js';

/**
 * A request's body or a part of it, in either encoding: an XML element or a JSON value. Each method throws an
 * `RpcError` if the part has another form than the one asked for.
 */
export interface BodyNode {
  /** Its only child, which must have that name. JSON has an entry of a list in an array. */
  only(name: QualifiedName, options?: { isEntry: boolean }): BodyNode;
  /** The children of a structure such as `yang-patch`, which are in its own module. Only `lists` may repeat. */
  fields(known: readonly string[], lists?: readonly string[]): Work<ReadonlyMap<string, readonly BodyNode[]>>;
  text(): string;
  /** Reads its children as those of `schema`. */
  edits(schema: InnerNode, options: ReadOptions): Work<EditDocument>;
}
