import type { Conventions } from '../../data/files/data-file.js';
import { openTree } from '../../data/tree/accessible-tree.js';
import { EMPTY } from '../../data/tree/tree.js';
import type { Schema } from '../../yang/schema.js';
import { checkRulePaths } from '../access/rules.js';
import { OperFlags } from '../oper-flags.js';
import type { Behaviour } from './behaviour.js';

/**
 * Makes a configuration file pass the vendor's rules, and with `nacm` the check of its rules' paths, as
 * a transaction on an empty device.
 */
export function conventionsOf(schema: Schema, behaviour: Behaviour, nacm = false): Conventions {
  return {
    dialect: behaviour.dialect,
    *check(tree) {
      const transition = {
        before: openTree(schema, EMPTY),
        after: openTree(schema, tree),
        operFlags: OperFlags.NONE,
      };
      return [
        ...(nacm ? checkRulePaths(schema, EMPTY, tree) : []),
        ...(yield* behaviour.check(transition, { isFile: true })),
      ];
    },
  };
}
