import { Deferral, tryTask } from '../../common/deferral.js';
import { isPauseDue, type Work } from '../../common/work.js';
import { counterpartOf } from '../../data/indexes/search.js';
import { MAX_ERRORS, RpcError } from '../../data/rpc-error.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { Transition } from '../../device/behaviour/behaviour.js';
import { formatUnmaskedPath } from '../../yang/instance-path.js';
import type { BeforeAfter } from '../by-name.js';
import { affectedSites } from '../sites.js';
import { INVENTORY_RULES } from './inventory.js';
import { OVERLAY_RULES } from './overlay.js';
import { POOL_RULES } from './pools.js';
import type { Rule } from './rule.js';

const RULES = [...INVENTORY_RULES, ...OVERLAY_RULES, ...POOL_RULES];

export function* checkRules(transition: Transition, isFile: boolean = false): Work<RpcError[]> {
  const errors = new Map<string, RpcError>();
  for (const site of affectedSites(transition)) {
    for (const rule of RULES) {
      if (isFile && rule.exemptsFiles) continue;
      yield* checkRule(rule, site, errors);
    }
  }
  return [...errors.values()];
}

function* checkRule(rule: Rule, site: BeforeAfter, errors: Map<string, RpcError>): Work<void> {
  if (rule.prepare) yield* rule.prepare(site);
  for (const select of rule.nodesToCheck) {
    for (const batch of select(site)) {
      if (isPauseDue()) yield;
      for (const node of batch) {
        if (errors.size >= MAX_ERRORS) return;
        if (isPauseDue()) yield;
        const task = (): string | undefined => newViolation(rule, node, site);
        const outcome = tryTask(task);
        const message = outcome instanceof Deferral ? yield* outcome.finish(task) : outcome;
        if (message === undefined) continue;
        const { path } = node;
        errors.set(
          `${rule.name} ${formatUnmaskedPath(path)}`,
          new RpcError('operation-failed', message, { path, appTag: rule.name }),
        );
      }
    }
  }
}

/** An earlier version may have stored data that breaks a rule. That must not block changes around it. */
function newViolation(rule: Rule, node: Cursor, site: BeforeAfter): string | undefined {
  const message = rule.violation(node, site);
  const { before } = site;
  if (message === undefined || !before) return message;
  const former = counterpartOf(node, before.ancestorAt(0));
  return former && message === rule.violation(former, { before, after: before }) ? undefined : message;
}
