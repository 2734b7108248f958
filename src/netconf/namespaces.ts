export const MONITORING_NAMESPACE = 'urn:ietf:params:xml:ns:yang:ietf-netconf-monitoring';

export const PARTIAL_LOCK_NAMESPACE = 'urn:ietf:params:xml:ns:netconf:partial-lock:1.0';

export const WITH_DEFAULTS_NAMESPACE = 'urn:ietf:params:xml:ns:yang:ietf-netconf-with-defaults';

export const NMDA_NAMESPACE = 'urn:ietf:params:xml:ns:yang:ietf-netconf-nmda';

export const TRACE_CONTEXT_NAMESPACE = 'urn:ietf:params:xml:ns:netconf:w3ctc:1.0';

export const ACTIONS_NAMESPACE = 'http://tail-f.com/ns/netconf/actions/1.0';
export const INACTIVE_NAMESPACE = 'http://tail-f.com/ns/netconf/inactive/1.0';
export const NCS_NAMESPACE = 'http://tail-f.com/ns/netconf/ncs';
export const TRANSACTIONS_NAMESPACE = 'http://tail-f.com/ns/netconf/transactions/1.0';
export const WITH_TRANSACTION_ID_NAMESPACE = 'http://tail-f.com/ns/netconf/with-transaction-id';
