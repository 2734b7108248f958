import type { Work } from '../common/work.js';
import { editTree } from '../data/edit/edit-tree.js';
import type { EditDocument, EditOperation } from '../data/edit/edit.js';
import { RpcError, throwIfAny } from '../data/rpc-error.js';
import { refuseHiddenEdits } from '../data/tailf/hidden.js';
import type { Branch } from '../data/tree/instance.js';
import type { Author } from './author.js';
import type { Validated } from './commit/pipeline.js';
import type { DatastoreName } from './datastores/datastore.js';
import type { Device } from './device.js';

/** An `<edit-config>` (RFC 6241 section 7.2), or the request of another protocol in those terms. */
export interface EditRequest {
  readonly author: Author;
  /** The operation, for the history. */
  readonly action: string;
  readonly target: DatastoreName;
  readonly document: EditDocument;
  readonly defaultOperation: EditOperation;
  /**
   * What to do about edits that fail. The first two leave the datastore as it was, and report the first error or
   * all of them. `continue` applies the other edits, and then throws.
   */
  readonly onError: 'stop' | 'report-all' | 'continue';
  /** Validates the result, and leaves the datastore as it is. */
  readonly testOnly: boolean;
  /** Sees what running would become, with what the device derives, and throws to refuse that. */
  readonly verify?: ((result: Branch) => void) | undefined;
}

/**
 * Edits, validates and commits, for every protocol. With `testOnly` it changes nothing, and returns what
 * running would become. It must run in the device's queue.
 */
export function* editDatastore(device: Device, request: EditRequest): Work<Validated | undefined> {
  try {
    return yield* applyRequest(device, request);
  } catch (error) {
    throw device.access?.shownError(request.author, error) ?? error;
  }
}

function* applyRequest(device: Device, request: EditRequest): Work<Validated | undefined> {
  const { author, action, defaultOperation, onError } = request;
  const document = refuseHiddenEdits(device.schema.root, request.document);
  const target = device.datastores.get(request.target, author);
  let errors: readonly RpcError[] = [];
  const permissions = device.access?.of(author);
  function* edit(before: Branch): Work<Branch> {
    if (permissions) yield* permissions.checkEdits(document.edits, defaultOperation);
    const result = yield* editTree(device.schema, before, document.edits, defaultOperation);
    errors = [...document.errors, ...result.errors];
    if (onError !== 'continue') throwIfAny(onError === 'stop' ? errors.slice(0, 1) : errors);
    if (permissions) yield* permissions.checkChange(before, result.tree);
    if (request.verify) request.verify((yield* device.running.validate(result.tree, author)).tree);
    return result.tree;
  }

  let valid: Validated | undefined;
  try {
    if (request.testOnly) valid = yield* device.running.validate(yield* edit(target.tree), author);
    else yield* target.edit(author, action, edit);
  } catch (error) {
    // A skipped edit may be the very reason why the rest is not valid, so both are reported.
    if (error instanceof RpcError && onError === 'continue') throwIfAny([...errors, ...error.all]);
    throw error;
  }
  throwIfAny(errors);
  return valid;
}
