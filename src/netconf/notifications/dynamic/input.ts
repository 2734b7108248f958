import { atOnce } from '../../../common/work.js';
import { quote } from '../../../common/wording.js';
import { completeTree } from '../../../data/edit/apply-edit.js';
import { readJson } from '../../../data/encoding/read-json.js';
import { xmlAsJson } from '../../../data/encoding/xml-as-json.js';
import { RpcError, throwIfAny } from '../../../data/rpc-error.js';
import { openMessage } from '../../../data/tree/accessible-tree.js';
import type { Cursor } from '../../../data/tree/cursor.js';
import { validateMessage } from '../../../data/validate/message.js';
import type { XmlElement } from '../../../xml/element.js';
import type { ContainerNode } from '../../../yang/nodes.js';
import { parseTime } from '../time.js';
import { SUBSCRIBED_NOTIFICATIONS } from './modules.js';
import { refusal } from './refusal.js';

/**
 * Checks the input of a subscription's rpc against the modules. Unlike other input, a value may have space around
 * it, as in the examples of RFC 8641 and of NSO.
 */
export function readInput(element: XmlElement, node: ContainerNode, running: Cursor): Cursor {
  const { modules } = running.view.schema;
  const path = [{ schema: node, keys: [] }];
  const document = atOnce(
    readJson(atOnce(xmlAsJson(element.children, modules)), modules, node, { state: 'keep', path }),
  );
  for (const { tag, details } of document.errors) {
    const name = tag === 'invalid-value' ? details.info?.['bad-element'] : undefined;
    if (name === 'encoding') refuseEncoding();
    if (name === 'datastore') throw refusal('datastore-not-subscribable', 'there is no such datastore');
  }
  const input = openMessage(running, node, atOnce(completeTree(document, path)));
  throwIfAny(atOnce(validateMessage(node, input)));
  checkDelivery(input);
  return input;
}

/** The user's copy of the module can have features that the server does not act on. */
function checkDelivery(input: Cursor): void {
  const encoding = textIn(input, 'encoding');
  if (encoding !== undefined && encoding !== `${SUBSCRIBED_NOTIFICATIONS}:encode-xml`) refuseEncoding();
  if ((textIn(input, 'dscp') ?? '0') !== '0') {
    throw refusal(
      'dscp-unavailable',
      'notifications share the connection of their session, and are not marked',
    );
  }
  const qos = ['weighting', 'dependency'].find((name) => textIn(input, name) !== undefined);
  if (qos) refuseParameter(qos, 'is not simulated');
}

function refuseEncoding(): never {
  throw refusal('encoding-unsupported', 'notifications over NETCONF are in XML');
}

/** Those that are given, and not the defaults. */
export function childrenIn(parent: Cursor | undefined, name: string): Cursor[] {
  return parent?.childrenNamed(undefined, name).filter(({ origin }) => origin === 'stored') ?? [];
}

export function textIn(parent: Cursor | undefined, name: string): string | undefined {
  return childrenIn(parent, name)[0]?.value;
}

export function timeIn(parent: Cursor | undefined, name: string): number | undefined {
  const text = textIn(parent, name);
  const time = text === undefined ? undefined : parseTime(text);
  return Number.isNaN(time) ? refuseTime(name, `${quote(text ?? '')} does not exist`) : time;
}

export function refuseParameter(name: string, problem: string): never {
  throw new RpcError('invalid-value', `${name} ${problem}`, { parameterPath: [name] });
}

/** With the tag that RFC 5277 gives a time that makes no sense. RFC 8639 gives none. */
export function refuseTime(name: string, problem: string): never {
  const info = { 'bad-element': name };
  throw new RpcError('bad-element', `${name} ${problem}`, { type: 'protocol', parameterPath: [name], info });
}
