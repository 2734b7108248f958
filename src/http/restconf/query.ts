import { quote } from '../../common/wording.js';
import { percentDecode } from '../../data/encoding/resource-path.js';
import { checkNames, numberParameter } from '../../data/named-parameters.js';
import { RpcError } from '../../data/rpc-error.js';

/** RFC 8040 section 4.8: a parameter must be expected, and may be given only once. */
export function parseQuery(search: string, allowed: readonly string[]): ReadonlyMap<string, string> {
  const query = new Map<string, string>();
  for (const pair of search.slice(1).split('&').filter(Boolean)) {
    const [given = '', ...rest] = pair.split('=');
    const name = percentDecode(given, quote(given));
    checkNames('query parameter of this request', [name], allowed);
    if (query.has(name)) refuseQuery(`${name} is given twice`);
    // Clients write the spaces of a filter as `+`. Elsewhere that is a plus sign, as in a time zone.
    const value = name === 'filter' ? rest.join('=').replaceAll('+', ' ') : rest.join('=');
    query.set(name, percentDecode(value, name));
  }
  return query;
}

/** Section 4.8.2. */
export function depthIn(query: ReadonlyMap<string, string>): number {
  return query.get('depth') === 'unbounded'
    ? Infinity
    : (numberParameter(query, 'depth', 1, 65_535) ?? Infinity);
}

export function refuseQuery(message: string): never {
  throw new RpcError('invalid-value', message, { type: 'protocol' });
}
