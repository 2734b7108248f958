import { UserError, type Warn } from '../common/errors.js';
import { atOnce } from '../common/work.js';
import { type Diff, diffTrees } from '../data/diff/diff.js';
import { completeTree } from '../data/edit/apply-edit.js';
import { editTree } from '../data/edit/edit-tree.js';
import type { Edit } from '../data/edit/edit.js';
import { resolveUnions } from '../data/edit/resolve-unions.js';
import { writeXml } from '../data/encoding/write-xml.js';
import { readDocument } from '../data/files/documents.js';
import { throwIfAny } from '../data/rpc-error.js';
import { openTree } from '../data/tree/accessible-tree.js';
import type { Branch } from '../data/tree/instance.js';
import { EMPTY } from '../data/tree/tree.js';
import { validateChanges } from '../data/validate/validate.js';
import type { NetconfClient } from '../netconf/client/client.js';
import type { Schema } from '../yang/schema.js';
import type { Cdb } from './cdb.js';
import type { ModuleStore } from './module-store.js';

/** The controller's copy of a device's running configuration, under the modules that it knows. */
export class DeviceCopy {
  private learnt: string | undefined;

  constructor(
    private readonly cdb: Cdb,
    private readonly modules: ModuleStore,
    private readonly warn: Warn,
  ) {}

  get exists(): boolean {
    return this.cdb.record.config !== undefined;
  }

  get schema(): Schema {
    return this.modules.nedSchema ?? this.modules.schemaOf(this.moduleSet ?? neverSynced());
  }

  private get moduleSet(): string | undefined {
    const { moduleSet, modules } = this.cdb.record;
    return (this.learnt ??= moduleSet ?? (modules && this.modules.add(modules)));
  }

  get tree(): Branch {
    const { modules, root } = this.schema;
    const document = atOnce(
      readDocument(
        this.cdb.file,
        this.cdb.record.config ?? neverSynced(),
        { modules, node: root, withState: false },
        this.warn,
      ),
    );
    if (document.errors.length > 0) {
      throw new UserError('does not fit these modules; run sync-from', { file: this.cdb.file });
    }
    return atOnce(resolveUnions(this.schema, EMPTY, atOnce(completeTree(document))));
  }

  /** Downloads and compiles the device's modules, unless the user gave a NED. */
  async learn(client: NetconfClient): Promise<void> {
    if (!this.modules.nedSchema) this.learnt = await this.modules.learn(client);
  }

  async save(tree: Branch, transactionId: string | undefined): Promise<void> {
    const config = `<config>${[...writeXml(openTree(this.schema, tree))].join('')}</config>`;
    const { moduleSet } = this;
    if (moduleSet !== undefined) this.modules.save(moduleSet);
    await this.cdb.update({ moduleSet, modules: undefined, config, transactionId });
  }

  diff(before: Branch, after: Branch): Diff {
    return atOnce(diffTrees(this.schema.root, before, after));
  }

  /** Applies edits to `before`, and throws if the result is invalid. */
  edited(before: Branch, edits: readonly Edit[]): Branch {
    const { schema } = this;
    const result = atOnce(editTree(schema, before, edits, 'merge'));
    throwIfAny(result.errors);
    const tree = atOnce(resolveUnions(schema, before, result.tree));
    throwIfAny(atOnce(validateChanges(schema, tree, atOnce(diffTrees(schema.root, before, tree)), before)));
    return tree;
  }
}

function neverSynced(): never {
  throw new UserError('the controller has no copy of this device yet; run sync-from');
}
