import { wholeConfiguration } from '../../data/edit/edit-tree.js';
import type { EditDocument } from '../../data/edit/edit.js';
import { refuseHiddenEdits } from '../../data/tailf/hidden.js';
import { DEFAULTS_MODES } from '../../data/tree/with-defaults.js';
import { COMMIT_PARAMETERS } from '../commit-parameters.js';
import type { Permissions } from '../../device/access/permissions.js';
import type { DatastoreName } from '../../device/datastores/datastore.js';
import { changeReply, type Operation } from '../operation.js';

/** RFC 6241 section 7.3. */
export const copyConfig: Operation = {
  name: 'copy-config',
  parameters: ['target', 'source', 'with-defaults', 'with-transaction-id', ...COMMIT_PARAMETERS],
  *work(request) {
    const { parameters, device, author } = request;
    const reply = changeReply(request);
    const target = parameters.writableTarget();
    const source = parameters.sourceOrConfig();
    // RFC 6243 section 4.5.1: it has no effect when the target is a datastore.
    parameters.oneOf('with-defaults', DEFAULTS_MODES);
    if (source === target) {
      parameters.fail('invalid-value', 'target', `the source and the target are both ${target}`);
    }
    const permissions = permissionsForData(device.access?.of(author), source, target);
    if (permissions && typeof source === 'object') yield* permissions.checkEdits(source.edits, 'replace');
    let tree =
      typeof source === 'object'
        ? yield* wholeConfiguration(
            device.schema,
            refuseHiddenEdits(device.schema.root, source),
            device.running.tree,
          )
        : device.datastores.get(source, author).result();
    const datastore = device.datastores.get(target, author);
    if (permissions && typeof source !== 'object') tree = yield* permissions.readable(tree);
    if (permissions) yield* permissions.checkChange(datastore.tree, tree);
    yield* datastore.replace(author, 'copy-config', tree);
    return reply();
  },
};

/** Undefined if a copy needs no right to the data that it moves (RFC 8341 section 3.2.6). */
function permissionsForData(
  permissions: Permissions | undefined,
  source: DatastoreName | EditDocument,
  target: DatastoreName,
): Permissions | undefined {
  if (source !== 'running') return permissions;
  // NSO resets the candidate in this way, which does just what <discard-changes> does. By the letter of the RFC the
  // copy would lack /nacm, and no controller that may not read /nacm could commit.
  if (target === 'candidate') permissions?.checkRpc('discard-changes');
  return undefined;
}
