import type { InstancePath } from '../../yang/instance-path.js';
import { type DataNode, isWithin, lineageOf } from '../../yang/nodes.js';
import type { Cursor } from '../tree/cursor.js';
import { valuesToSatisfy } from './conditions.js';
import { innermostList } from './key-targets.js';
import { contradicts, type TrialConfig, type WantedValues } from './trial-config.js';

/**
 * Like `TrialConfig.put`, but it also heeds the `when` conditions on the way to the node. It must do so before it
 * picks the list entries, since a condition often asks for a certain key, which no later repair could change.
 */
export function putWhereAllowed(
  trial: TrialConfig,
  node: DataNode,
  anchor: InstancePath,
  wanted: WantedValues = new Map(),
  fresh = false,
): InstancePath | undefined {
  const needed = valuesNeededFor(trial, node, anchor);
  const all = new Map([...needed, ...wanted]);
  const unfit = anchor.findIndex(({ schema }, index) => {
    const entry = schema.kind === 'list' ? trial.at(anchor.slice(0, index + 1)) : undefined;
    return entry !== undefined && contradicts(entry, needed);
  });
  const path = trial.put(node, unfit < 0 ? anchor : anchor.slice(0, unfit), all, fresh);
  if (path) for (const leaf of needed.keys()) if (leaf !== node) trial.put(leaf, path, all);
  return path;
}

/** The values, in the entries around `node`, for those of its conditions that are not known to hold at `anchor`. */
function valuesNeededFor(trial: TrialConfig, node: DataNode, anchor: InstancePath): WantedValues {
  const needed = new Map<DataNode, string>();
  let parent: Cursor | undefined = trial.nearest([]);
  for (const [index, step] of lineageOf(node).entries()) {
    const whens = parent && !parent.view.falseWhen(parent, step) ? [] : step.whens;
    for (const when of whens) {
      for (const [leaf, value] of valuesToSatisfy(step, when, trial.base.schema, trial.random)) {
        const list = innermostList(leaf);
        if (!list || isWithin(node, list)) needed.set(leaf, value);
      }
    }
    if (step.kind !== 'list') parent = parent?.instances(step)[0];
    else parent = parent && anchor[index]?.schema === step ? trial.at(anchor.slice(0, index + 1)) : undefined;
  }
  return needed;
}
