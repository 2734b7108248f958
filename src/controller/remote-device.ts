import { UserError } from '../common/errors.js';
import { atOnce } from '../common/work.js';
import type { Diff } from '../data/diff/diff.js';
import { buildTree, completeTree, type EditResult } from '../data/edit/apply-edit.js';
import type { EditDocument } from '../data/edit/edit.js';
import { resolveUnions } from '../data/edit/resolve-unions.js';
import { XmlEditReader } from '../data/encoding/read-xml.js';
import { writeEdit, writeFilter } from '../data/encoding/write-edit.js';
import type { Branch } from '../data/tree/instance.js';
import { EMPTY } from '../data/tree/tree.js';
import type { NetconfClient } from '../netconf/client/client.js';
import { RemoteError } from '../netconf/client/errors.js';
import { MONITORING_NAMESPACE, TRANSACTIONS_NAMESPACE } from '../netconf/namespaces.js';
import { textAt } from '../xml/element.js';
import type { InstancePath } from '../yang/instance-path.js';
import { childrenOf, rootNodeOf } from '../yang/nodes.js';
import type { Schema } from '../yang/schema.js';

const TAILF_MONITORING = 'http://tail-f.com/yang/netconf-monitoring';
const ID_FILTER = `<netconf-state xmlns="${MONITORING_NAMESPACE}"><datastores><datastore><name>running</name><transaction-id xmlns="${TAILF_MONITORING}"/></datastore></datastores></netconf-state>`;

const target = (datastore: string): string => `<target><${datastore}/></target>`;
const onEach = (operation: string, datastores: readonly string[]): string[] =>
  datastores.map((each) => `<${operation}>${target(each)}</${operation}>`);
const copyRunningTo = (datastore: string): string =>
  `<copy-config>${target(datastore)}<source><running/></source></copy-config>`;
const tailf = (name: string, content = ''): string =>
  `<${name}-transaction xmlns="${TRANSACTIONS_NAMESPACE}">${content}</${name}-transaction>`;

/** The RPCs that go before and after the `<edit-config>` of a commit, in one transaction mode. */
interface Procedure {
  readonly locks: readonly string[];
  readonly datastore: string;
  /** Discards uncommitted changes. Sent before the locks are taken, and again after an error. */
  readonly clear: readonly string[];
  readonly begin: readonly string[];
  readonly finish: readonly string[];
  /** Sent after an `<rpc-error>`, following `clear`. */
  readonly abort: readonly string[];
}

/** The requests that NSO's device manager makes of a device. */
export class RemoteDevice {
  constructor(private readonly client: NetconfClient) {}

  /** Reads the transaction id of running. Undefined if the device does not support one. */
  async transactionId(): Promise<string | undefined> {
    if (!this.client.has(TAILF_MONITORING)) return undefined;
    const { element } = await this.client.rpc(`<get><filter>${ID_FILTER}</filter></get>`);
    return textAt(element, 'data/netconf-state/datastores/datastore/transaction-id');
  }

  /** Reads running at the given paths, or by default at each top-level node of the schema. */
  async read(schema: Schema, paths?: readonly InstancePath[]): Promise<Branch> {
    const tree = atOnce(completeTree(await this.getConfig(schema, paths)));
    // A part may lack the targets that decide a union's member.
    return paths ? tree : atOnce(resolveUnions(schema, EMPTY, tree));
  }

  /** Reads running, and returns an error for each node that does not match the schema instead of throwing. */
  async readWhatFits(schema: Schema): Promise<EditResult> {
    const document = await this.getConfig(schema);
    const { tree, errors } = atOnce(buildTree(document.edits));
    return { tree: atOnce(resolveUnions(schema, EMPTY, tree)), errors: [...document.errors, ...errors] };
  }

  /**
   * Commits the diff from `computeDiff`, and returns the new transaction id. `computeDiff` runs while the
   * locks are held, so nobody can change what it has read.
   */
  async commit(
    computeDiff: () => Promise<Diff>,
    { validate }: { validate: boolean },
  ): Promise<string | undefined> {
    const procedure = this.procedure(validate, true);
    await this.send([...procedure.clear, ...onEach('lock', procedure.locks)]);
    await this.edit(await computeDiff(), procedure);
    // The commit has succeeded, so later errors are ignored. If the unlock fails, closing the session frees
    // the locks.
    const id = await this.transactionId().catch(() => undefined);
    await this.send(onEach('unlock', procedure.locks)).catch(() => undefined);
    return id;
  }

  /**
   * Takes the locks for the rest of the session, and returns a function that commits under them. It is meant
   * for changes that will be undone, so it never writes startup. Nor does it discard someone else's changes
   * in the candidate: if there are any, the lock fails.
   */
  async reserve({ validate }: { validate: boolean }): Promise<(diff: Diff) => Promise<void>> {
    const procedure = this.procedure(validate, false);
    await this.send(onEach('lock', procedure.locks));
    if (!procedure.locks.includes('running')) {
      // A CLI or GUI may write to running without using the candidate, so lock running too if the device can.
      await this.send(onEach('lock', ['running'])).catch((error: unknown) => {
        if (!(error instanceof RemoteError) || error.tag === 'lock-denied') throw error;
      });
    }
    return (diff) => this.edit(diff, procedure);
  }

  private async getConfig({ modules, root }: Schema, paths?: readonly InstancePath[]): Promise<EditDocument> {
    const wanted =
      paths ??
      childrenOf(root)
        .filter(({ config }) => config)
        .map((schema) => [{ schema, keys: [] }]);
    this.client.schemaRoot = root;
    const reader = new XmlEditReader(modules, root, { state: () => true });
    const filter = `<filter>${wanted.map(writeFilter).join('')}</filter>`;
    await this.client.rpc(`<get-config><source><running/></source>${filter}</get-config>`, reader);
    return reader.document;
  }

  private async edit(diff: Diff, { datastore, clear, begin, finish, abort }: Procedure): Promise<void> {
    const [first] = diff;
    if (!first) return;
    this.client.schemaRoot = rootNodeOf(first.schema);
    const options =
      (this.client.has('validate') ? '<test-option>test-then-set</test-option>' : '') +
      (this.client.has('rollback-on-error') ? '<error-option>rollback-on-error</error-option>' : '');
    try {
      await this.send([
        ...begin,
        `<edit-config>${target(datastore)}${options}${writeEdit(diff)}</edit-config>`,
        ...finish,
      ]);
    } catch (error) {
      // Clean up, since not every device clears its candidate when the session ends. Report the original
      // error.
      if (error instanceof RemoteError) await this.send([...clear, ...abort]).catch(() => undefined);
      throw error;
    }
  }

  private async send(requests: readonly string[]): Promise<void> {
    for (const request of requests) await this.client.rpc(request);
  }

  /** Chooses one of NSO's five transaction modes from the capabilities in the device's hello. */
  private procedure(validate: boolean, saves: boolean): Procedure {
    const { client } = this;
    const isWritable = client.has('writable-running');
    const save = saves && client.has('startup') ? [copyRunningTo('startup')] : [];
    const onRunning = {
      locks: ['running'],
      datastore: 'running',
      clear: [],
      begin: [],
      finish: save,
      abort: [],
    };
    if (isWritable && client.has(TRANSACTIONS_NAMESPACE)) {
      return {
        ...onRunning,
        begin: [tailf('start', target('running'))],
        finish: [tailf('prepare'), tailf('commit'), ...save],
        abort: [tailf('abort')],
      };
    }
    if (!client.has('candidate')) {
      if (isWritable) return onRunning;
      throw new UserError('the device has neither a candidate nor a writable running');
    }
    return {
      locks: isWritable ? ['running', 'candidate'] : ['candidate'],
      datastore: 'candidate',
      clear: ['<discard-changes/>'],
      begin: isWritable ? [copyRunningTo('candidate')] : [],
      finish: [
        ...(validate && client.has('validate') ? ['<validate><source><candidate/></source></validate>'] : []),
        ...(client.has('confirmed-commit') ? ['<commit><confirmed/></commit>'] : []),
        '<commit/>',
        ...save,
      ],
      abort: [],
    };
  }
}
