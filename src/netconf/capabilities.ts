import type { TransactionMode, TransactionModeName } from '../device/commit/transaction-modes.js';
import { isShipped } from '../yang/source/standard.js';
import { BASE_1_0, BASE_1_1 } from './hello.js';
import { ACTIONS_NAMESPACE, TRANSACTIONS_NAMESPACE, WITH_TRANSACTION_ID_NAMESPACE } from './namespaces.js';
import { SUBSCRIBED_NOTIFICATIONS, UNUSED_IMPORTS, YANG_PUSH } from './notifications/dynamic/modules.js';
import type { ModuleEntry, YangLibrary } from './yang-library.js';

/** What decides which protocol modules a server has. */
export interface Protocols {
  readonly mode: TransactionMode;
  readonly nmda?: boolean | undefined;
  readonly nacm?: boolean | undefined;
}

const NMDA_MODULES = [
  'ietf-datastores',
  'ietf-origin',
  'ietf-netconf-nmda',
  'ietf-yang-library@2019-01-04',
  SUBSCRIBED_NOTIFICATIONS,
  YANG_PUSH,
];

/** Whether a device that is given these modules has NMDA, even if that is not asked for. */
export function impliesNmda(names: readonly string[]): boolean {
  // IOS XE has a draft of ietf-yang-push, which builds on ietf-event-notifications and predates NMDA.
  const hasPush = names.includes(YANG_PUSH) && !names.includes('ietf-event-notifications');
  return hasPush || names.includes(SUBSCRIBED_NOTIFICATIONS) || names.includes('ietf-netconf-nmda');
}

/** The modules that the server implements besides those of the device. */
export function protocolModules({ mode: { transactions }, nmda, nacm }: Protocols): string[] {
  return [
    'ietf-netconf',
    'ietf-netconf-monitoring',
    'ietf-netconf-notifications',
    'ietf-netconf-partial-lock',
    'ietf-netconf-with-defaults',
    'ietf-restconf-monitoring',
    ...(nmda ? NMDA_MODULES : ['ietf-yang-library']),
    'nc-notifications',
    'notifications',
    'tailf-netconf-monitoring',
    ...(nacm ? ['ietf-netconf-acm'] : []),
    ...(transactions ? ['tailf-netconf-transactions', 'tailf-netconf-with-transaction-id'] : []),
  ];
}

export function unsupportedFeatures({ candidate, writableRunning, startup }: TransactionMode): string[] {
  const features = {
    candidate,
    'confirmed-commit': candidate,
    'writable-running': writableRunning,
    startup,
    url: false,
  };
  return Object.entries(features).flatMap(([name, isSupported]) =>
    isSupported ? [] : `ietf-netconf:${name}`,
  );
}

/** Any device takes a trace context. One that has the modules of an NSO says so, as NSO does. */
const TRACE_CONTEXT_CAPABILITIES = [
  'urn:ietf:params:xml:ns:yang:traceparent:1.0',
  'urn:ietf:params:xml:ns:yang:tracestate:1.0',
];

/** NSO reads the modules from the hello, so those of YANG 1.1 are listed there too. */
export function capabilitiesOf(
  { modules, moduleSetId, units }: YangLibrary,
  mode: TransactionMode,
): string[] {
  const implementation = (name: string): ModuleEntry | undefined =>
    modules.find((each) => each.name === name && each['conformance-type'] === 'implement');
  const library = implementation('ietf-yang-library');
  const nmda = implementation('ietf-netconf-nmda');
  const standard = [
    ...(mode.writableRunning ? ['writable-running:1.0'] : []),
    ...(mode.candidate ? ['candidate:1.0', 'confirmed-commit:1.0', 'confirmed-commit:1.1'] : []),
    ...(mode.startup ? ['startup:1.0'] : []),
    'rollback-on-error:1.0',
    'validate:1.0',
    'validate:1.1',
    'xpath:1.0',
    'notification:1.0',
    'interleave:1.0',
    'partial-lock:1.0',
    'with-defaults:1.0?basic-mode=explicit&also-supported=report-all,report-all-tagged,trim',
    `yang-library:1.0?revision=${library?.revision}&module-set-id=${moduleSetId}`,
    ...(nmda ? [`yang-library:1.1?revision=${library?.revision}&content-id=${moduleSetId}`] : []),
    ...(nmda?.feature.includes('with-defaults') ? ['with-operational-defaults:1.0'] : []),
  ].map((name) => `urn:ietf:params:netconf:capability:${name}`);
  const tailf = [
    ACTIONS_NAMESPACE,
    ...(mode.transactions ? [TRANSACTIONS_NAMESPACE, WITH_TRANSACTION_ID_NAMESPACE] : []),
    ...(implementation('tailf-netconf-ncs') ? TRACE_CONTEXT_CAPABILITIES : []),
  ];

  const implemented = new Set(
    modules.filter((each) => each['conformance-type'] === 'implement').map(({ name }) => name),
  );
  // A hello cannot say that a module is only imported, so NSO would expect the device to have their data.
  const unused = units.filter(({ name, root }) => UNUSED_IMPORTS.includes(name) && isShipped(root));
  const isNeededImport = ({ name }: ModuleEntry): boolean =>
    !implemented.has(name) && !unused.some((unit) => unit.name === name);
  const announced = modules
    .filter((each) => each['conformance-type'] === 'implement' || isNeededImport(each))
    .map(({ namespace, name, revision, feature, deviation }) => {
      const deviations = deviation.map((module) => module.name).join();
      const parameters = Object.entries({ module: name, revision, features: feature.join(), deviations });
      return `${namespace}?${parameters.flatMap(([key, value]) => (value ? `${key}=${value}` : [])).join('&')}`;
    });
  return [BASE_1_0, BASE_1_1, ...standard, ...tailf, ...announced];
}

/** The mode that comes nearest to a device with these capabilities. Undefined if they offer no way to write. */
export function transactionModeOf(capabilities: readonly string[]): TransactionModeName | undefined {
  const has = (name: string): boolean =>
    capabilities.some((uri) => uri.startsWith(`urn:ietf:params:netconf:capability:${name}:`));
  const isWritable = has('writable-running');
  if (isWritable && capabilities.includes(TRANSACTIONS_NAMESPACE)) return 'start-trans-running';
  if (has('candidate')) {
    if (has('startup')) return 'candidate-startup';
    return isWritable ? 'lock-reset-candidate' : 'lock-candidate';
  }
  if (!isWritable) return undefined;
  return has('startup') ? 'startup' : 'running-only';
}
