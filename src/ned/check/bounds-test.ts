import { atOnce } from '../../common/work.js';
import { type Diff, diffTrees, kindOf, subjectOf } from '../../data/diff/diff.js';
import { type Bound, boundsOf } from '../../data/generate/bounds.js';
import { keyOrSelf, targetInEntry } from '../../data/generate/key-targets.js';
import { Random } from '../../data/generate/random.js';
import { repair } from '../../data/generate/repair.js';
import { replaceValue } from '../../data/generate/replace-value.js';
import { type BaseConfig, instanceAt, TrialConfig } from '../../data/generate/trial-config.js';
import type { Branch } from '../../data/tree/instance.js';
import { asValue, EMPTY, stepTo } from '../../data/tree/tree.js';
import type { RemoteError } from '../../netconf/client/errors.js';
import type { InstancePath } from '../../yang/instance-path.js';
import { type DataNode, isKeyLeaf, isTyped, schemaPathOf, type TypedNode } from '../../yang/nodes.js';
import { textOf } from '../../yang/types/value.js';
import type { TestEdit } from './edit-generator.js';
import { error, type Finding, warning } from './report.js';

/** One bound of one node's type. */
interface Probe extends Bound {
  readonly node: TypedNode;
}

/** Writes an edit and undoes it. Returns the device's refusal, or why the edit was not sent. */
export type Send = (edit: TestEdit) => Promise<RemoteError | string | undefined>;

/** The error-tags with which a device says that a value is outside its type (RFC 7950 section 8.3.1). */
const OF_TYPES = ['invalid-value', 'bad-element', 'too-big'];

/**
 * Repeats edits that the device has accepted, with each value at a bound of its type. This finds a device that
 * takes less than its NED allows. The leaves of an edit go to their bounds together, and only a refusal splits them.
 */
export class BoundsTest {
  private readonly tried = new Set<DataNode>();
  private readonly refused = new Map<DataNode, Finding>();

  get findings(): Finding[] {
    return [...this.refused.values()];
  }

  async run(accepted: TestEdit, base: BaseConfig, send: Send): Promise<void> {
    const probes = [...valuesIn(accepted.diff)].flatMap(([node, path]) => {
      if (this.tried.has(node) || keyOrSelf(node) !== node) return [];
      this.tried.add(node);
      const written = asValue(instanceAt(accepted.tree, path)) ?? '';
      const bounds = boundsOf(targetInEntry(node) ?? node, textOf(written), base.schema);
      return [bounds.filter(({ value }) => value !== written).map((bound) => ({ ...bound, node }))];
    });
    const test = async (group: readonly Probe[]): Promise<void> => {
      const [first, second] = group;
      if (!first) return;
      const edit = withBounds(accepted, group, base);
      const outcome = edit ? await send(edit) : 'it is not valid under the NED';
      if (outcome === undefined) return;
      if (second) {
        await test(group.slice(0, group.length >> 1));
        await test(group.slice(group.length >> 1));
      } else if (typeof outcome !== 'string') this.noteRefusal(first, outcome);
    };
    const rounds = Math.max(0, ...probes.map(({ length }) => length));
    for (let round = 0; round < rounds; round++) await test(probes.flatMap((each) => each[round] ?? []));
  }

  /** Any other refusal may come from a rule that is not about the type, so it is only a warning. */
  private noteRefusal({ node, text }: Probe, { tag, message }: RemoteError): void {
    if (this.refused.get(node)?.severity === 'error') return;
    const finding = OF_TYPES.includes(tag) ? error : warning;
    const reason = `the NED allows ${text}, and the device refuses it: ${message}`;
    this.refused.set(node, finding('type', schemaPathOf(targetInEntry(node) ?? node), reason));
  }
}

function withBounds(accepted: TestEdit, probes: readonly Probe[], base: BaseConfig): TestEdit | undefined {
  const random = new Random(schemaPathOf(accepted.node));
  const trial = new TrialConfig(base, accepted.tree, { borrowing: 0, inPlace: false }, random);
  const diffTo = (tree: Branch): Diff => atOnce(diffTrees(base.schema.root, base.tree, tree));
  let paths = valuesIn(accepted.diff);
  for (const { node, value } of probes) {
    const path = paths.get(node);
    if (!path || !replaceValue(trial, path, value)) return undefined;
    // A new key moves everything in its entry.
    if (isKeyLeaf(node)) paths = valuesIn(diffTo(trial.tree));
  }
  if (atOnce(repair(trial))) return undefined;
  const diff = diffTo(trial.tree);
  const written = valuesIn(diff);
  // A repair may have changed a bound again.
  const isKept = probes.every(({ node, value }) => instanceAt(trial.tree, written.get(node) ?? []) === value);
  return isKept ? { ...accepted, tree: trial.tree, diff } : undefined;
}

/** For each leaf and leaf-list that a diff writes, the path of one such value. */
function valuesIn(
  diff: Diff,
  parent: InstancePath = [],
  found = new Map<TypedNode, InstancePath>(),
): Map<TypedNode, InstancePath> {
  for (const change of diff) {
    const { schema, key, after, children } = change;
    if (after === undefined) continue;
    const path = [...parent, stepTo(schema, key, subjectOf(change))];
    if (isTyped(schema) && !found.has(schema)) found.set(schema, path);
    if (typeof after === 'object') {
      valuesIn(kindOf(change) === 'create' ? atOnce(diffTrees(schema, EMPTY, after)) : children, path, found);
    }
  }
  return found;
}
