import { unitOf } from '../source/module.js';
import { splitPrefix, type Statement } from '../source/statement.js';
import { TAILF_COMMON } from '../source/tailf.js';

const NACM_MODULE = 'ietf-netconf-acm';

/** `nacm:default-deny-all` of RFC 8341, which forbids reading a node and everything in it. */
export function isDefaultDenyAll(statement: Statement): boolean {
  return statement.keyword.endsWith(':default-deny-all') && isOfNacm(statement);
}

export function isDefaultDenyWrite(statement: Statement): boolean {
  return statement.keyword.endsWith(':default-deny-write') && isOfNacm(statement);
}

/** The rules under `/nacm` have the mark too. They hold no secret, and would be of no use if they were masked. */
export function marksSecret(statement: Statement): boolean {
  return isDefaultDenyAll(statement) && unitOf(statement).module.name !== NACM_MODULE;
}

function isOfNacm(extension: Statement): boolean {
  return unitOf(extension).prefixes.get(splitPrefix(extension.keyword)[0])?.name === NACM_MODULE;
}

/** Whether a `type` names a `crypt-hash` (RFC 7317), or one of Tail-f's digest or encrypted strings. */
export function namesSecretType(type: Statement): boolean {
  if (!/(?:^|:)crypt-hash$|-(?:digest|encrypted)-string$/.test(type.argument)) return false;
  const [prefix, name] = splitPrefix(type.argument);
  const unit = unitOf(type);
  return name === 'crypt-hash' || (unit.prefixes.get(prefix) ?? unit.module).name === TAILF_COMMON;
}
