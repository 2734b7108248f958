import { checkNames } from '../../data/named-parameters.js';
import { RpcError } from '../../data/rpc-error.js';

export function parseQuery(search: string, allowed: readonly string[]): ReadonlyMap<string, string> {
  const query = new Map(new URLSearchParams(search));
  checkNames('query parameter of this request', query.keys(), allowed);
  return query;
}

export function queryFlag(query: ReadonlyMap<string, string>, name: string): boolean {
  const value = query.get(name);
  if (value === undefined || value === 'false') return false;
  if (['', 'true', 'cli'].includes(value)) return true;
  throw new RpcError('invalid-value', `${name} takes no value`);
}
