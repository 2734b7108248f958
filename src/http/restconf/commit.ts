import type { Work } from '../../common/work.js';
import type { Edit } from '../../data/edit/edit.js';
import { editDatastore, type EditRequest } from '../../device/edit-datastore.js';
import { validators } from './conditions.js';
import type { RestconfRequest } from './resource.js';
import { datastoreOf, followsRunning, type WritableTarget } from './target.js';

/** Applies all the edits or none, and gives the headers that describe the result. */
export function* commit(
  request: RestconfRequest,
  target: WritableTarget,
  edits: readonly Edit[],
  options: Pick<EditRequest, 'action'> & Partial<EditRequest>,
): Work<Record<string, string>> {
  const { device, author } = request;
  // RFC 8040 section 1.4: on a device with a startup datastore, an edit is saved there as well.
  const isSaved = target.store === 'data' && device.model.mode.startup;
  if (isSaved) device.locks.checkWritable(['startup'], author);
  yield* editDatastore(device, {
    author,
    target: datastoreOf(target),
    document: { edits, errors: [] },
    defaultOperation: 'none',
    onError: 'report-all',
    testOnly: false,
    ...options,
  });
  if (isSaved) {
    yield* device.datastores.get('startup', author).replace(author, options.action, device.running.tree);
  }
  return followsRunning(target) ? validators(request) : {};
}
