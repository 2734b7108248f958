export const SUBSCRIBED_NOTIFICATIONS = 'ietf-subscribed-notifications';
export const YANG_PUSH = 'ietf-yang-push';

export const SUBSCRIBED_NOTIFICATIONS_NAMESPACE = `urn:ietf:params:xml:ns:yang:${SUBSCRIBED_NOTIFICATIONS}`;
export const YANG_PUSH_NAMESPACE = `urn:ietf:params:xml:ns:yang:${YANG_PUSH}`;

/** Subscriptions are dynamic and in XML, and share the SSH channel of their session. */
export const UNSUPPORTED_SUBSCRIPTION_FEATURES: readonly string[] = [
  'configured',
  'dscp',
  'encode-json',
  'interface-designation',
  'qos',
  'supports-vrf',
].map((feature) => `${SUBSCRIBED_NOTIFICATIONS}:${feature}`);

/** Imported only for configured subscriptions. */
export const UNUSED_IMPORTS: readonly string[] = [
  'ietf-interfaces',
  'ietf-ip',
  'ietf-network-instance',
  'ietf-yang-schema-mount',
];
