import { writeXml } from '../../data/encoding/write-xml.js';
import type { Cursor } from '../../data/tree/cursor.js';
import { YANG_NAMESPACE } from '../../xml/namespaces.js';
import type { OperationSchema as ModuleOperation } from '../../yang/nodes.js';
import { findAction, invoke } from '../invocation.js';
import { ACTIONS_NAMESPACE } from '../namespaces.js';
import type { Operation } from '../operation.js';
import { OK, type Reply, wrapped } from '../reply.js';

/** RFC 7950 section 7.15.2. */
export const action: Operation = {
  name: 'action',
  namespace: YANG_NAMESPACE,
  parameters: 'from the modules',
  *work({ element, device, author }) {
    return outputOf(yield* invoke(findAction(element, device.schema), device, author));
  },
};

/** Tail-f's older form, whose reply wraps the output in the ancestors of the action. */
export const tailfAction: Operation = {
  name: 'action',
  namespace: ACTIONS_NAMESPACE,
  parameters: ['data'],
  *work({ parameters, device, author }) {
    const output = yield* invoke(findAction(parameters.required('data'), device.schema), device, author);
    return output.branch.length === 0
      ? OK
      : wrapped('<data>', writeXml(output.ancestorAt(0), [output], 'report-all'), '</data>');
  },
};

/** An `rpc` of the device's modules (RFC 7950 section 7.14.4). */
export function moduleRpc(operation: ModuleOperation): Operation {
  return {
    name: operation.input.name,
    parameters: 'from the modules',
    *work({ element, device, author }) {
      return outputOf(yield* invoke({ operation, path: [], element }, device, author));
    },
  };
}

function outputOf(output: Cursor): Reply {
  return output.branch.length === 0 ? OK : writeXml(output, [output], 'report-all');
}
