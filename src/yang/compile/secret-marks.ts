import { unitOf } from '../source/module.js';
import { splitPrefix, type Statement } from '../source/statement.js';
import { TAILF_COMMON } from '../source/tailf.js';

/** `nacm:default-deny-all` of RFC 8341, which forbids reading a node and everything in it. */
export function isDefaultDenyAll(statement: Statement): boolean {
  if (!statement.keyword.endsWith(':default-deny-all')) return false;
  return unitOf(statement).prefixes.get(splitPrefix(statement.keyword)[0])?.name === 'ietf-netconf-acm';
}

/** Whether a `type` names a `crypt-hash` (RFC 7317), or one of Tail-f's digest or encrypted strings. */
export function namesSecretType(type: Statement): boolean {
  if (!/(?:^|:)crypt-hash$|-(?:digest|encrypted)-string$/.test(type.argument)) return false;
  const [prefix, name] = splitPrefix(type.argument);
  const unit = unitOf(type);
  return name === 'crypt-hash' || (unit.prefixes.get(prefix) ?? unit.module).name === TAILF_COMMON;
}
