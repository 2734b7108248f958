import { didYouMean, quote } from '../../common/wording.js';
import type { Work } from '../../common/work.js';
import { percentDecode } from '../../data/encoding/resource-path.js';
import type { DeviceModel } from '../../device/model.js';
import { callOperation } from '../../device/operations/call-operation.js';
import { protocolModules } from '../../netconf/capabilities.js';
import type { InstancePath } from '../../yang/instance-path.js';
import type { OperationSchema } from '../../yang/nodes.js';
import { existing, notFound } from '../rest/target.js';
import { DATA_TYPES, dataType } from './media.js';
import { DataWriter } from './reply/data-writer.js';
import { encoderFor } from './reply/encoder.js';
import type { Resource, RestconfReply, RestconfRequest } from './resource.js';

/** The rpcs of the device's own modules. Those of NETCONF itself need a session. */
export function rpcsOf(model: DeviceModel): OperationSchema[] {
  const protocols = protocolModules(model);
  return model.schema.root.content.operations.filter(
    ({ input }) => !protocols.includes(input.module.name) && !input.isHidden,
  );
}

export function rpcResource(segments: readonly string[], model: DeviceModel): Resource {
  const name = percentDecode(segments.join('/'), 'the name of the operation');
  const rpcs = rpcsOf(model);
  const names = rpcs.map(({ input }) => input.memberName);
  const namesake = rpcs.find(({ input }) => input.name === name)?.input;
  const hint = namesake ? `; write ${namesake.memberName}` : didYouMean(name, names);
  return operationResource(
    rpcs[names.indexOf(name)] ?? notFound(`there is no rpc ${quote(name)}${hint}`),
    [],
  );
}

/** An rpc, or an action on the node at `path` (RFC 8040 section 3.6). */
export function operationResource(operation: OperationSchema, path: InstancePath): Resource {
  return {
    POST: {
      rpc: () => (path.length > 0 ? 'action' : operation.input.name),
      namespace: operation.input.module.namespace,
      consumes: DATA_TYPES,
      run: (request) => invoke(request, operation, path),
    },
  };
}

function* invoke(
  { device, author, body, encoding }: RestconfRequest,
  operation: OperationSchema,
  path: InstancePath,
): Work<RestconfReply> {
  const { input } = operation;
  const { module } = input;
  const reader = device.readerFor(author);
  reader.permissions?.checkCall(input, path);
  if (path.length > 0) existing(reader.operational(), path);
  const given = body
    ? yield* body
        .only({ module, name: 'input' })
        .edits(input, { state: 'keep', path: [...path, { schema: input, keys: [] }] })
    : { edits: [], errors: [] };
  const output = yield* callOperation(device, author, operation, path, given);
  if (output.branch.every((member) => member === undefined)) return { status: 204 };
  const writer = new DataWriter(encoderFor(encoding, device.schema.modules));
  return {
    status: 200,
    headers: { 'content-type': dataType(encoding) },
    body: writer.wrapped({ module, name: 'output' }, output),
  };
}
