import { MAX_ERRORS, RpcError } from '../../data/rpc-error.js';
import type { Transition } from '../../device/behaviour.js';
import { formatPath } from '../../yang/instance-path.js';
import { affectedSites } from '../sites.js';
import { INVENTORY_RULES } from './inventory.js';
import { OVERLAY_RULES } from './overlay.js';
import { POOL_RULES } from './pools.js';

const RULES = [...INVENTORY_RULES, ...OVERLAY_RULES, ...POOL_RULES];

export function checkRules(transition: Transition): RpcError[] {
  const errors = new Map<string, RpcError>();
  for (const site of affectedSites(transition)) {
    for (const rule of RULES) {
      for (const suspect of rule.suspects(site)) {
        const message = errors.size < MAX_ERRORS ? rule.fault(suspect, site) : undefined;
        if (message === undefined) continue;
        const { path } = suspect;
        errors.set(
          `${rule.name} ${formatPath(path)}`,
          new RpcError('operation-failed', message, { path, appTag: rule.name }),
        );
      }
    }
  }
  return [...errors.values()];
}
