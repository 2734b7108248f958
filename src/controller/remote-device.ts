import { setTimeout as sleep } from 'node:timers/promises';
import { atOnce } from '../common/work.js';
import type { Diff } from '../data/diff/diff.js';
import { buildTree, completeTree, type EditResult } from '../data/edit/apply-edit.js';
import type { EditDocument } from '../data/edit/edit.js';
import { resolveUnions } from '../data/edit/resolve-unions.js';
import { XmlEditReader } from '../data/encoding/read-xml.js';
import { writeFilter } from '../data/encoding/write-edit.js';
import type { Branch } from '../data/tree/instance.js';
import { EMPTY } from '../data/tree/tree.js';
import type { NetconfClient } from '../netconf/client/client.js';
import { RemoteError } from '../netconf/client/errors.js';
import { MONITORING_NAMESPACE } from '../netconf/namespaces.js';
import { textAt } from '../xml/element.js';
import { skipElement } from '../xml/reader.js';
import type { InstancePath } from '../yang/instance-path.js';
import { childrenOf } from '../yang/nodes.js';
import type { Schema } from '../yang/schema.js';
import { onEach, type Procedure, procedureFor } from './procedure.js';

const TAILF_MONITORING = 'http://tail-f.com/yang/netconf-monitoring';
const ID_FILTER = `<netconf-state xmlns="${MONITORING_NAMESPACE}"><datastores><datastore><name>running</name><transaction-id xmlns="${TAILF_MONITORING}"/></datastore></datastores></netconf-state>`;

export interface LockRetries {
  readonly count: number;
  /** In milliseconds. */
  readonly interval: number;
}

/** The requests that NSO's device manager makes of a device. */
export class RemoteDevice {
  constructor(readonly client: NetconfClient) {}

  /** Reads the transaction id of running. Undefined if the device does not support one. */
  async transactionId(): Promise<string | undefined> {
    if (!this.client.has(TAILF_MONITORING)) return undefined;
    const { element } = await this.client.rpc(`<get><filter>${ID_FILTER}</filter></get>`);
    return textAt(element, 'data/netconf-state/datastores/datastore/transaction-id');
  }

  /** Reads running at the given paths, or by default at each top-level node of the schema. Other modules' data is left out. */
  async read(schema: Schema, paths?: readonly InstancePath[]): Promise<Branch> {
    const tree = atOnce(completeTree(await this.getConfig(schema, paths, true)));
    // A part may lack the targets that decide a union's member.
    return paths ? tree : atOnce(resolveUnions(schema, EMPTY, tree));
  }

  /**
   * Reads running and then its id, as a sync does. The requests are pipelined, so that the time it takes to
   * parse the first reply does not come between the two.
   */
  readWithId(schema: Schema): Promise<[tree: Branch, id: string | undefined]> {
    return Promise.all([this.read(schema), this.transactionId()]);
  }

  /** Reads a whole datastore, of all modules, as a `<config>` element that `<copy-config>` takes. */
  async readAsConfig(datastore: 'running' | 'startup'): Promise<string> {
    const { text } = await this.client.rpc(
      `<get-config><source><${datastore}/></source></get-config>`,
      skipElement,
    );
    const [, head = '', content = ''] =
      /^(.*?<(?:[\w.-]+:)?data\b[^>]*>)(.*)<\/(?:[\w.-]+:)?data\s*>/s.exec(text) ?? [];
    // The content may use prefixes that `<rpc-reply>` or `<data>` declares.
    const prefixes = new Map(
      Array.from(head.matchAll(/\sxmlns:([\w.-]+)\s*=\s*(?:"[^"]*"|'[^']*')/g), ([all, name]) => [name, all]),
    );
    return `<config${[...prefixes.values()].join('')}>${content}</config>`;
  }

  /** Reads running, and returns an error for each node that does not match the schema instead of throwing. */
  async readWhatFits(schema: Schema): Promise<EditResult> {
    const document = await this.getConfig(schema);
    const { tree, errors } = atOnce(buildTree(document.edits));
    return { tree: atOnce(resolveUnions(schema, EMPTY, tree)), errors: [...document.errors, ...errors] };
  }

  /** Discards uncommitted changes and takes the locks. It tries again if someone else holds one. */
  async lock({ clear, locks }: Procedure, { count, interval }: LockRetries): Promise<void> {
    for (let retries = 0; ; retries++) {
      const held: string[] = [];
      try {
        await this.send(clear);
        for (const datastore of locks) {
          await this.send(onEach('lock', [datastore]));
          held.push(datastore);
        }
        return;
      } catch (error) {
        const isHeld = error instanceof RemoteError && ['lock-denied', 'in-use'].includes(error.tag);
        if (!isHeld || retries >= count) throw error;
        // Two controllers that each kept one lock would block each other.
        await this.send(onEach('unlock', held));
        await sleep(interval);
      }
    }
  }

  /**
   * Takes the locks for the rest of the session, and returns a function that commits under them. It is meant
   * for changes that will be undone, so it never writes startup. Nor does it discard someone else's changes
   * in the candidate: if there are any, the lock fails.
   */
  async reserve({ validate }: { validate: boolean }): Promise<(diff: Diff) => Promise<void>> {
    const procedure = procedureFor(this.client, { validate });
    await this.send(onEach('lock', procedure.locks));
    if (!procedure.locks.includes('running')) {
      // A CLI or GUI may write to running without using the candidate, so lock running too if the device can.
      await this.send(onEach('lock', ['running'])).catch((error: unknown) => {
        if (!(error instanceof RemoteError) || error.tag === 'lock-denied') throw error;
      });
    }
    return (diff) => this.commit(diff, procedure);
  }

  private async getConfig(
    { modules, root }: Schema,
    paths?: readonly InstancePath[],
    skipOtherModules = false,
  ): Promise<EditDocument> {
    const wanted =
      paths ??
      childrenOf(root)
        .filter(({ config }) => config)
        .map((schema) => [{ schema, keys: [] }]);
    this.client.schemaRoot = root;
    const reader = new XmlEditReader(modules, root, { state: () => true, skipOtherModules, isBulk: true });
    const filter = `<filter>${wanted.map(writeFilter).join('')}</filter>`;
    await this.client.rpc(`<get-config><source><running/></source>${filter}</get-config>`, reader);
    return reader.document;
  }

  /** Runs all phases of a commit at once, under locks that are already held. */
  async commit(diff: Diff, procedure: Procedure): Promise<void> {
    if (diff.length === 0) return;
    const { prepare, write, confirm } = procedure.requestsFor(diff);
    try {
      await this.send([...prepare, ...write, ...confirm]);
    } catch (error) {
      // Clean up, since not every device clears its candidate when the session ends. Report the original
      // error.
      await this.send(procedure.abort).catch(() => undefined);
      throw error;
    }
  }

  async send(requests: readonly string[]): Promise<void> {
    for (const request of requests) await this.client.rpc(request);
  }
}
