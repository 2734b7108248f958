import { didYouMean, quote } from '../common/wording.js';
import { RpcError } from '../data/rpc-error.js';
import type { DeviceModel } from '../device/model.js';
import type { XmlElement } from '../xml/element.js';
import { NETCONF_NAMESPACE } from '../xml/namespaces.js';
import type { XmlTag } from '../xml/reader.js';
import type { Message } from './message-reader.js';
import type { Operation } from './operation.js';
import { action, moduleRpc, tailfAction } from './operations/action.js';
import { cancelCommit } from './operations/cancel-commit.js';
import { closeSession } from './operations/close-session.js';
import { commit } from './operations/commit.js';
import { copyConfig } from './operations/copy-config.js';
import { createSubscription } from './operations/create-subscription.js';
import { deleteConfig } from './operations/delete-config.js';
import { discardChanges } from './operations/discard-changes.js';
import { editConfig } from './operations/edit-config.js';
import { editData } from './operations/edit-data.js';
import { getConfig } from './operations/get-config.js';
import { getData } from './operations/get-data.js';
import { getSchema } from './operations/get-schema.js';
import { get } from './operations/get.js';
import { killSession } from './operations/kill-session.js';
import { lock } from './operations/lock.js';
import { partialLock } from './operations/partial-lock.js';
import { partialUnlock } from './operations/partial-unlock.js';
import { subscriptionOperation } from './operations/subscriptions.js';
import { transactionOperations } from './operations/transactions.js';
import { unlock } from './operations/unlock.js';
import { validate } from './operations/validate.js';

const OPERATIONS: readonly Operation[] = [
  action,
  cancelCommit,
  closeSession,
  commit,
  copyConfig,
  createSubscription,
  deleteConfig,
  discardChanges,
  editConfig,
  editData,
  get,
  getConfig,
  getData,
  getSchema,
  killSession,
  lock,
  partialLock,
  partialUnlock,
  tailfAction,
  ...transactionOperations,
  unlock,
  validate,
];

export function isRpc(root: XmlElement | undefined): root is XmlElement {
  return root?.tag.name === 'rpc' && root.tag.namespace === NETCONF_NAMESPACE;
}

/** The operation element of a message that is a correct `<rpc>` (RFC 6241 section 4.1). */
export function unwrapRpc({ root, error }: Message): XmlElement {
  if (error) throw error;
  const { tag, children } = root;
  if (!isRpc(root)) {
    const message = `a request must be <rpc xmlns="${NETCONF_NAMESPACE}">, not ${tag.name} in the namespace ${quote(tag.namespace)}`;
    throw new RpcError('unknown-element', message, {
      type: 'protocol',
      element: tag,
      info: { 'bad-element': tag.name },
    });
  }
  if (
    !tag.attributes.some(
      ({ name, namespace }) => name === 'message-id' && (namespace === '' || namespace === NETCONF_NAMESPACE),
    )
  ) {
    throw new RpcError('missing-attribute', 'the rpc has no message-id', {
      type: 'rpc',
      element: tag,
      info: { 'bad-attribute': 'message-id', 'bad-element': 'rpc' },
    });
  }
  const [operation, second] = children;
  if (!operation) {
    throw new RpcError('missing-element', 'the rpc holds no operation', {
      type: 'protocol',
      info: { 'bad-element': 'rpc' },
    });
  }
  if (!second) return operation;
  throw new RpcError('unknown-element', 'an rpc holds one operation, and this one has a second', {
    type: 'protocol',
    element: second.tag,
    info: { 'bad-element': second.tag.name },
  });
}

export function findOperation(
  { name, namespace }: Pick<XmlTag, 'name' | 'namespace'>,
  model: DeviceModel,
): Operation {
  const { schema, mode } = model;
  const namespaceOf = (operation: Operation): string => operation.namespace ?? NETCONF_NAMESPACE;
  const sameName = OPERATIONS.filter((operation) => operation.name === name);
  const own = sameName.find((operation) => namespace === '' || namespace === namespaceOf(operation));
  if (own && (!own.needs || (own.needs === 'nmda' ? model.nmda : mode[own.needs]))) return own;
  if (own?.needs === 'nmda') {
    throw new RpcError('operation-not-supported', `${name} needs NMDA, which a device has with --nmda`);
  }
  if (own) {
    throw new RpcError(
      'operation-not-supported',
      `${name} needs the ${own.needs} capability, which this --transaction-mode does not have`,
    );
  }
  const { content } = schema.root;
  const rpc = content.operation(namespace, name);
  if (rpc) return subscriptionOperation(rpc) ?? moduleRpc(rpc);
  const rpcs = content.operations.map(({ input }) => input);
  const expected =
    sameName.map(namespaceOf)[0] ?? rpcs.find((input) => input.name === name)?.module.namespace;
  const suggestion = didYouMean(name, operationNames(model));
  throw new RpcError(
    'operation-not-supported',
    expected ? `${name} needs xmlns="${expected}"` : `there is no operation ${quote(name)}${suggestion}`,
  );
}

/** Every name that a request's operation can have. */
export function operationNames({ schema }: DeviceModel): string[] {
  return [
    ...new Set(
      [...OPERATIONS, ...schema.root.content.operations.map(({ input }) => input)].map(({ name }) => name),
    ),
  ];
}
