import { type ErrorTag, RpcError } from '../../../data/rpc-error.js';
import { attribute, textElement } from '../../../xml/writer.js';
import {
  SUBSCRIBED_NOTIFICATIONS,
  SUBSCRIBED_NOTIFICATIONS_NAMESPACE,
  YANG_PUSH,
  YANG_PUSH_NAMESPACE,
} from './modules.js';

/** The module of each identity, and the error-tag that RFC 8640 section 7 gives it. */
const REASONS = {
  'dscp-unavailable': [SUBSCRIBED_NOTIFICATIONS, 'invalid-value'],
  'encoding-unsupported': [SUBSCRIBED_NOTIFICATIONS, 'invalid-value'],
  'filter-unsupported': [SUBSCRIBED_NOTIFICATIONS, 'invalid-value'],
  'insufficient-resources': [SUBSCRIBED_NOTIFICATIONS, 'resource-denied'],
  'no-such-subscription': [SUBSCRIBED_NOTIFICATIONS, 'invalid-value'],
  'datastore-not-subscribable': [YANG_PUSH, 'invalid-value'],
  'no-such-subscription-resync': [YANG_PUSH, 'invalid-value'],
  'on-change-sync-unsupported': [YANG_PUSH, 'operation-not-supported'],
  'period-unsupported': [YANG_PUSH, 'invalid-value'],
} as const satisfies Record<string, readonly [string, ErrorTag]>;

/** What would make a refused request succeed. The operation and its target decide which structure holds it. */
export interface Hint {
  readonly operation: string;
  readonly target: 'stream' | 'datastore';
  readonly name: 'period-hint' | 'filter-failure-hint';
  readonly value: string;
}

export function refusal(reason: keyof typeof REASONS, message: string, hint?: Hint): RpcError {
  const [module, tag] = REASONS[reason];
  const info = hint ? { xml: hintXml(hint) } : {};
  return new RpcError(tag, message, { type: 'application', appTag: `${module}:${reason}`, info });
}

function hintXml({ operation, target, name, value }: Hint): string {
  const structure = `${operation}-${target}-error-info`;
  const namespace = target === 'stream' ? SUBSCRIBED_NOTIFICATIONS_NAMESPACE : YANG_PUSH_NAMESPACE;
  return `<${structure}${attribute('xmlns', namespace)}>${textElement(name, value)}</${structure}>`;
}
