import { didYouMean, quote } from '../common/wording.js';
import { RpcError } from '../data/rpc-error.js';
import type { XmlElement } from '../xml/element.js';
import { NETCONF_NAMESPACE, YANG_NAMESPACE } from '../xml/namespaces.js';
import type { XmlTag } from '../xml/reader.js';
import type { Schema } from '../yang/schema.js';
import type { Message } from './message-reader.js';
import type { Operation } from './operation.js';
import { cancelCommit } from './operations/cancel-commit.js';
import { closeSession } from './operations/close-session.js';
import { commit } from './operations/commit.js';
import { copyConfig } from './operations/copy-config.js';
import { deleteConfig } from './operations/delete-config.js';
import { discardChanges } from './operations/discard-changes.js';
import { editConfig } from './operations/edit-config.js';
import { get } from './operations/get.js';
import { getConfig } from './operations/get-config.js';
import { getSchema } from './operations/get-schema.js';
import { killSession } from './operations/kill-session.js';
import { lock } from './operations/lock.js';
import { unlock } from './operations/unlock.js';
import { validate } from './operations/validate.js';

const OPERATIONS: readonly Operation[] = [
  cancelCommit,
  closeSession,
  commit,
  copyConfig,
  deleteConfig,
  discardChanges,
  editConfig,
  get,
  getConfig,
  getSchema,
  killSession,
  lock,
  unlock,
  validate,
];

export function isRpc(root: XmlElement | undefined): root is XmlElement {
  return root?.tag.name === 'rpc' && root.tag.namespace === NETCONF_NAMESPACE;
}

/** The operation element of a message that is a correct `<rpc>` (RFC 6241 section 4.1). */
export function unwrapRpc({ root, fault }: Message): XmlElement {
  if (fault) throw fault;
  const { tag, children } = root;
  if (!isRpc(root)) {
    const message = `a request must be <rpc xmlns="${NETCONF_NAMESPACE}">, not ${tag.name} in the namespace ${quote(tag.namespace)}`;
    throw new RpcError('unknown-element', message, { type: 'protocol', info: { 'bad-element': tag.name } });
  }
  if (
    !tag.attributes.some(
      ({ name, namespace }) => name === 'message-id' && (namespace === '' || namespace === NETCONF_NAMESPACE),
    )
  ) {
    throw new RpcError('missing-attribute', 'the rpc has no message-id', {
      type: 'rpc',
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
    info: { 'bad-element': second.tag.name },
  });
}

export function findOperation({ name, namespace }: XmlTag, schema: Schema): Operation {
  const namesake = OPERATIONS.find((operation) => operation.name === name);
  const expected = namesake?.namespace ?? NETCONF_NAMESPACE;
  if (namesake && (namespace === expected || namespace === '')) return namesake;
  const isInModules =
    schema.root.content.operation(namespace, name) ?? (name === 'action' && namespace === YANG_NAMESPACE);
  let problem = `there is no operation ${quote(name)}${didYouMean(
    name,
    OPERATIONS.map((operation) => operation.name),
  )}`;
  if (isInModules) {
    problem = `the simulator has no behaviour for ${name === 'action' ? 'actions' : `the rpc ${name}`}`;
  } else if (namesake) problem = `${name} needs xmlns="${expected}"`;
  throw new RpcError('operation-not-supported', problem);
}
