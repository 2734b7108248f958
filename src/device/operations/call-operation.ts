import type { Work } from '../../common/work.js';
import { completeTree } from '../../data/edit/apply-edit.js';
import type { EditDocument } from '../../data/edit/edit.js';
import { editsFrom } from '../../data/encoding/read-json.js';
import { resolvePath } from '../../data/indexes/search.js';
import { RpcError, throwIfAny } from '../../data/rpc-error.js';
import { openMessage } from '../../data/tree/accessible-tree.js';
import type { Cursor } from '../../data/tree/cursor.js';
import { validateMessage } from '../../data/validate/message.js';
import { type InstancePath, nameOf } from '../../yang/instance-path.js';
import type { OperationSchema } from '../../yang/nodes.js';
import { type Author, SYSTEM } from '../author.js';
import type { Device } from '../device.js';

/**
 * Runs an rpc, or an action on the node at `path`, and returns the output as a child of that node. A reply
 * file from `--replies` overrides the built-in behaviour. Run it in the device's queue.
 */
export function* callOperation(
  device: Device,
  author: Author,
  operation: OperationSchema,
  path: InstancePath,
  given: EditDocument,
): Work<Cursor> {
  const { schema, model, running } = device;
  const { input, output } = operation;
  const reader = device.readerFor(author);
  const { permissions } = reader;
  permissions?.checkCall(input, path);
  const target = resolvePath(reader.operational(), path);
  if (!target) {
    throw new RpcError(
      'data-missing',
      `${nameOf(path)} does not exist, so ${input.name} cannot be called on it`,
      { path },
    );
  }
  const request = openMessage(
    target,
    input,
    yield* completeTree(given, [...path, { schema: input, keys: [] }]),
  );
  throwIfAny(yield* validateMessage(input, request));

  const reply = model.replies.get(operation);
  if (reply) {
    const message = openMessage(target, output, reply.output);
    const [error] = yield* validateMessage(output, message);
    if (error) {
      throw new RpcError('operation-failed', `the reply in ${reply.file} is not valid: ${error.message}`, {
        path,
      });
    }
    return message;
  }
  // The input is validated against what the user may read, and the device then acts on all of its data.
  const whole = permissions && resolvePath(device.readerFor(SYSTEM).operational(), path);
  const call = whole ? openMessage(whole, input, request.branch) : request;
  const result = yield* model.behaviour.runOperation(call, device.behaviour.stateOf(running));
  if (!result) {
    const message = `the simulator has no behaviour for ${input.name}; put its output in ${input.name}.xml and give that to --replies`;
    throw new RpcError('operation-not-supported', message, { type: 'application', path });
  }
  const { change } = result;
  if (change) {
    yield* device.behaviour.applyChange(change, running, {
      author: SYSTEM,
      requestedBy: author,
      action: change.summary,
    });
  }
  return openMessage(
    target,
    output,
    yield* completeTree({ edits: editsFrom(result.output, schema, { state: 'keep' }, output), errors: [] }),
  );
}
