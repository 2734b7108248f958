import { UserError } from '../common/errors.js';
import type { Diff } from '../data/diff/diff.js';
import { writeEdit } from '../data/encoding/write-edit.js';
import type { NetconfClient } from '../netconf/client/client.js';
import { TRANSACTIONS_NAMESPACE } from '../netconf/namespaces.js';
import { rootNodeOf } from '../yang/nodes.js';

/** The requests of a commit, in the phases that all devices of a transaction go through together. */
export interface Phases {
  /** Leaves running as it is. */
  readonly prepare: readonly string[];
  /** Changes running, with an edit or a confirmed commit. */
  readonly write: readonly string[];
  /** Makes the change final. */
  readonly confirm: readonly string[];
}

/** How to commit in one of NSO's transaction modes. */
export interface Procedure {
  readonly locks: readonly string[];
  /** Discards uncommitted changes, before the locks are taken. */
  readonly clear: readonly string[];
  /** Drops what has been prepared. */
  readonly abort: readonly string[];
  /** Whether `write` is a confirmed commit, which the device reverts when the session ends. */
  readonly isConfirmed: boolean;
  /** Whether a refused request leaves running as it was. */
  readonly isAtomic: boolean;
  requestsFor(diff: Diff): Phases;
}

export interface ProcedureOptions {
  /** Whether to send `<validate>` before committing the candidate. */
  readonly validate: boolean;
  /** In seconds. The default is the device's, 600. */
  readonly confirmTimeout?: number | undefined;
}

const target = (datastore: string): string => `<target><${datastore}/></target>`;
const tailf = (name: string, content = ''): string =>
  `<${name}-transaction xmlns="${TRANSACTIONS_NAMESPACE}">${content}</${name}-transaction>`;

export function onEach(operation: string, datastores: readonly string[]): string[] {
  return datastores.map((each) => `<${operation}>${target(each)}</${operation}>`);
}

export function copyTo(datastore: string, source = '<running/>'): string {
  return `<copy-config>${target(datastore)}<source>${source}</source></copy-config>`;
}

/** Chooses the transaction mode from the capabilities in the device's hello. */
export function procedureFor(
  client: NetconfClient,
  { validate, confirmTimeout }: ProcedureOptions,
): Procedure {
  const ifHas = (capability: string, text: string): string[] => (client.has(capability) ? [text] : []);
  const edit = (datastore: string, diff: Diff): string => {
    if (diff[0]) client.schemaRoot = rootNodeOf(diff[0].schema);
    const options = [
      ...ifHas('validate', '<test-option>test-then-set</test-option>'),
      ...ifHas('rollback-on-error', '<error-option>rollback-on-error</error-option>'),
    ];
    return `<edit-config>${target(datastore)}${options.join('')}${writeEdit(diff)}</edit-config>`;
  };
  const isWritable = client.has('writable-running');
  const onRunning = { locks: ['running'], clear: [], isConfirmed: false };
  if (isWritable && client.has(TRANSACTIONS_NAMESPACE)) {
    return {
      ...onRunning,
      abort: [tailf('abort')],
      isAtomic: true,
      requestsFor: (diff) => ({
        prepare: [tailf('start', target('running')), edit('running', diff), tailf('prepare')],
        write: [],
        confirm: [tailf('commit')],
      }),
    };
  }
  if (!client.has('candidate')) {
    if (!isWritable) throw new UserError('the device has neither a candidate nor a writable running');
    return {
      ...onRunning,
      abort: [],
      isAtomic: client.has('rollback-on-error'),
      requestsFor: (diff) => ({ prepare: [], write: [edit('running', diff)], confirm: [] }),
    };
  }
  const timeout = confirmTimeout === undefined ? '' : `<confirm-timeout>${confirmTimeout}</confirm-timeout>`;
  return {
    locks: isWritable ? ['running', 'candidate'] : ['candidate'],
    clear: ['<discard-changes/>'],
    abort: ['<discard-changes/>'],
    isConfirmed: client.has('confirmed-commit'),
    isAtomic: true,
    requestsFor: (diff) => ({
      prepare: [
        ...(isWritable ? [copyTo('candidate')] : []),
        edit('candidate', diff),
        ...(validate ? ifHas('validate', '<validate><source><candidate/></source></validate>') : []),
      ],
      write: ifHas('confirmed-commit', `<commit><confirmed/>${timeout}</commit>`),
      confirm: ['<commit/>'],
    }),
  };
}
