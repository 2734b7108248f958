import { getOrCreate } from '../../common/collections.js';
import { count } from '../../common/wording.js';
import { atOnce } from '../../common/work.js';
import { diffTrees } from '../../data/diff/diff.js';
import { RpcError } from '../../data/rpc-error.js';
import type { Branch } from '../../data/tree/instance.js';
import { validateChanges, validateTree } from '../../data/validate/validate.js';
import { SchemaMismatch } from '../../store/decode-diff.js';
import type { StoredDevice } from '../../store/journal.js';
import { formatUnmaskedPath } from '../../yang/instance-path.js';
import type { Schema } from '../../yang/schema.js';
import { conventionsOf } from '../behaviour/conventions.js';
import type { DeviceModel } from '../model.js';

/** The devices of a fleet share trees, and each is then checked once. */
const checked = new WeakMap<Schema, Record<'schema' | 'rules', WeakMap<Branch, RpcError[]>>>();

function once(schema: Schema, kind: 'schema' | 'rules', tree: Branch, check: () => RpcError[]): RpcError[] {
  const known = getOrCreate(checked, schema, () => ({
    schema: new WeakMap<Branch, RpcError[]>(),
    rules: new WeakMap<Branch, RpcError[]>(),
  }));
  return getOrCreate(known[kind], tree, check);
}

/** What stays the same about an error when its message is reworded. */
export function identityOfError({ tag, details: { appTag, path = [] } }: RpcError): string {
  return JSON.stringify([tag, appTag, formatUnmaskedPath(path)]);
}

/**
 * Gives the errors in stored data that a start puts up with: those that an earlier version accepted, and those of
 * the vendor's rules. What was stored under the same modules is not checked again.
 * @throws SchemaMismatch if a change of the modules has made the data invalid, and the device is not lenient.
 */
export function checkStored({ schema, behaviour, lenient }: DeviceModel, stored: StoredDevice): RpcError[] {
  if (stored.modules === 'same') return [];
  const known = new Set(stored.knownErrors);
  const errorsIn = (tree: Branch): RpcError[] => {
    const errors = validate(schema, stored.snapshot, tree);
    const fresh =
      stored.modules === 'changed' && !lenient && errors.find((error) => !known.has(identityOfError(error)));
    if (fresh) throw new SchemaMismatch(`${fresh.describe()} (--lenient keeps such data)`);
    return errors.length > 0
      ? errors
      : once(schema, 'rules', tree, () => atOnce(conventionsOf(schema, behaviour).check(tree)));
  };
  const errors = [stored.tree, stored.revertTo, stored.startup].flatMap((tree) => {
    try {
      return tree?.length ? errorsIn(tree) : [];
    } catch (error) {
      // Commits are validated step by step, so the whole may be past a limit that none of them passed.
      if (error instanceof RpcError) return [error];
      throw error;
    }
  });
  return [...new Map(errors.map((error) => [identityOfError(error), error])).values()];
}

function validate(schema: Schema, snapshot: Branch, tree: Branch): RpcError[] {
  const whole = (each: Branch): RpcError[] =>
    once(schema, 'schema', each, () => atOnce(validateTree(schema, each)));
  return whole(snapshot).length > 0
    ? whole(tree)
    : atOnce(validateChanges(schema, tree, atOnce(diffTrees(schema.root, snapshot, tree))));
}

const MOST_NAMED = 10;

export function describeKeptErrors(errors: readonly RpcError[]): string {
  const named = errors.slice(0, MOST_NAMED).map((error) => error.describe());
  const rest = errors.length > MOST_NAMED ? `; and ${count(errors.length - MOST_NAMED, 'more error')}` : '';
  return `the state holds data that would now be refused. It is kept, and blocks no other change: ${named.join('; ')}${rest}`;
}
