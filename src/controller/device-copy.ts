import { UserError, type Warn } from '../common/errors.js';
import type { TextSource } from '../common/text-file.js';
import { atOnce } from '../common/work.js';
import { diffTrees } from '../data/diff/diff.js';
import { completeTree } from '../data/edit/apply-edit.js';
import { editTree } from '../data/edit/edit-tree.js';
import { resolveUnions } from '../data/edit/resolve-unions.js';
import { writeXml } from '../data/encoding/write-xml.js';
import { readDocument } from '../data/files/documents.js';
import { throwIfAny } from '../data/rpc-error.js';
import { openTree } from '../data/tree/accessible-tree.js';
import type { Branch } from '../data/tree/instance.js';
import { EMPTY } from '../data/tree/tree.js';
import { validateChanges } from '../data/validate/validate.js';
import type { NetconfClient } from '../netconf/client/client.js';
import { type DeviceModules, downloadModules } from '../netconf/client/download-modules.js';
import { type Endpoint, inSession } from '../ssh/client.js';
import { loadSchema, type SchemaSources } from '../yang/load.js';
import type { Schema } from '../yang/schema.js';
import type { Cdb } from './cdb.js';
import { compileDeviceModules } from './device-schema.js';
import { readUserEdits } from './user-edits.js';

const ignore = (): void => undefined;

/** The controller's copy of a device's running configuration, under the modules that it knows. */
export class DeviceCopy {
  private learnt: DeviceModules | undefined;
  private compiled: Schema | undefined;

  constructor(
    private readonly cdb: Cdb,
    private readonly ned: SchemaSources | undefined,
    private readonly warn: Warn,
  ) {
    this.learnt = cdb.record.modules;
  }

  get schema(): Schema {
    return (this.compiled ??= this.ned
      ? loadSchema(this.ned, ignore)
      : compile(this.learnt ?? neverSynced(), ignore));
  }

  get tree(): Branch {
    const { modules, root } = this.schema;
    const document = readDocument(
      this.cdb.file,
      this.cdb.record.config ?? neverSynced(),
      { modules, node: root, withState: false },
      this.warn,
    );
    if (document.errors.length > 0) {
      throw new UserError('does not fit these modules; run sync-from', { file: this.cdb.file });
    }
    return atOnce(resolveUnions(this.schema, EMPTY, atOnce(completeTree(document))));
  }

  /** Downloads and compiles the device's modules, unless the user gave a NED. */
  async learn(client: NetconfClient): Promise<void> {
    if (this.ned) return;
    this.learnt = await downloadModules(client, this.warn);
    this.compiled = compile(this.learnt, this.warn);
  }

  save(tree: Branch, transactionId: string | undefined): void {
    const config = `<config>${[...writeXml(openTree(this.schema, tree))].join('')}</config>`;
    this.cdb.update({ modules: this.learnt, config, transactionId });
  }

  /** Applies the edits of a file to `before`, and throws if the result is invalid. */
  edited(before: Branch, changes: TextSource): Branch {
    const { schema } = this;
    const edits = readUserEdits(schema, changes, this.warn);
    const result = atOnce(editTree(schema, before, edits, 'merge'));
    throwIfAny(result.errors);
    const tree = atOnce(resolveUnions(schema, before, result.tree));
    throwIfAny(atOnce(validateChanges(schema, tree, atOnce(diffTrees(schema.root, before, tree)), before)));
    return tree;
  }
}

/**
 * Downloads and compiles a device's modules. It does not check the host key, so use it only on our own lab.
 */
export async function learnSchema(endpoint: Endpoint, warn: Warn): Promise<Schema> {
  return compile(await inSession(endpoint, ignore, (client) => downloadModules(client, warn)), warn);
}

function compile(modules: DeviceModules, warn: Warn): Schema {
  return compileDeviceModules(
    modules,
    (ned, disabledFeatures) => loadSchema({ paths: [], ned, disabledFeatures }, ignore),
    warn,
  ).schema;
}

function neverSynced(): never {
  throw new UserError('the controller has no copy of this device yet; run sync-from');
}
