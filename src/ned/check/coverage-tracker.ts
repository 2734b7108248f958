import { formatPath } from '../../yang/instance-path.js';
import { type DataNode, descendantsOf, isNonPresence, lineageOf, schemaPathOf } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import type { TestEdit } from './edit-generator.js';
import { changesIn, describeChange, nodesIn } from './node-changes.js';
import { error, type Finding, warning } from './report.js';
import type { WriteResult } from './undoable-writer.js';

/** Tracks which configurable nodes the write test has reached, which it has given up on, and why. */
export class CoverageTracker {
  readonly nodes: readonly DataNode[];
  /** The nodes that are neither reached nor given up on yet. */
  readonly open: Set<DataNode>;
  writes = 0;
  refusals = 0;
  private readonly missed = new Set<DataNode>();
  /** These stay missed, even if another value reads back as it was written. */
  private readonly altered = new Set<DataNode>();
  private readonly reasons = new Map<DataNode, { readonly text: string; readonly isFromDevice: boolean }>();
  /** At most one finding for each schema node, since a device repeats the same side effect on many writes. */
  private readonly unexpected = new Map<string, Finding>();

  constructor({ root }: Schema, modules: ReadonlySet<string>) {
    const holdsValue = (node: DataNode): boolean =>
      node.config && !node.isHidden && modules.has(node.module.name) && !isNonPresence(node);
    this.nodes = descendantsOf(root).filter(
      (node) => holdsValue(node) || (isNonPresence(node) && descendantsOf(node).some(holdsValue)),
    );
    this.open = new Set(this.nodes);
  }

  get reached(): number {
    return this.nodes.length - this.open.size - this.missed.size;
  }

  isMissed(node: DataNode): boolean {
    return this.missed.has(node);
  }

  /**
   * Records why a node was not reached. The device's first reason wins, since the first attempt has the
   * simplest value.
   */
  noteReason(node: DataNode, text: string, isFromDevice: boolean): void {
    const known = this.reasons.get(node);
    if (!known || (isFromDevice && !known.isFromDevice)) this.reasons.set(node, { text, isFromDevice });
  }

  recordWrite({ node, diff }: TestEdit, { refusal, unexpected }: WriteResult): void {
    if (refusal) this.refusals++;
    const changes = refusal ? [] : changesIn(diff);
    const written = new Set(changes.flatMap((change) => nodesIn(change.node, change.after ?? change.before)));
    const writtenPaths = new Set([...written].map(schemaPathOf));
    const lost = new Set<string>();
    for (const change of unexpected) {
      const [place, path] = [schemaPathOf(change.node), formatPath(change.path)];
      const isOurs = change.before !== undefined && writtenPaths.has(place);
      if (isOurs) for (const each of nodesIn(change.node, change.before)) lost.add(schemaPathOf(each));
      if (this.unexpected.has(place)) continue;
      const cause = `${refusal ? 'a refused' : 'a'} write of ${schemaPathOf(node)}`;
      this.unexpected.set(
        place,
        isOurs
          ? error('read-back', path, `written by us, and ${describeChange(change)} by the device`)
          : error('side-effect', path, `${describeChange(change)} by the device, after ${cause}`),
      );
    }
    for (const each of written) {
      if (lost.has(schemaPathOf(each))) {
        this.noteReason(each, 'it does not read back as it was written', true);
        this.altered.add(each);
        this.giveUp(each);
      } else if (!this.altered.has(each)) {
        for (const reached of [each, ...lineageOf(each).filter(isNonPresence)]) {
          this.open.delete(reached);
          this.missed.delete(reached);
        }
      }
    }
  }

  giveUp(node: DataNode): void {
    if (this.open.delete(node)) this.missed.add(node);
  }

  get findings(): Finding[] {
    const reasonFor = (node: DataNode): string => this.reasons.get(node)?.text ?? 'nothing in it was reached';
    const missed = this.nodes.filter((node) => this.missed.has(node));
    return [
      ...missed.map((node) => warning('unreached', schemaPathOf(node), reasonFor(node))),
      ...(missed.length > 0 && this.reached === 0
        ? [error('unreached', '/', 'no node could be written')]
        : []),
      ...this.unexpected.values(),
    ];
  }
}
