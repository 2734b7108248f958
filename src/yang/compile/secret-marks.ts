import { getOrCreate } from '../../common/collections.js';
import { findDefinition } from '../source/definitions.js';
import { unitOf } from '../source/module.js';
import { splitPrefix, type Statement } from '../source/statement.js';
import { TAILF_COMMON } from '../source/tailf.js';
import type { SchemaDraft } from './draft.js';
import { isBuiltInType } from './types.js';

const secretTypes = new WeakMap<Statement, boolean>();

/** Whether the model marks a node as a secret. Its type must have compiled. */
export function isMarkedSecret(draft: SchemaDraft): boolean {
  const type = draft.one('type');
  return (type !== undefined && isSecretType(type)) || isDenied(draft);
}

/** `nacm:default-deny-all` of RFC 8341, which forbids reading a node and everything in it. */
export function isDefaultDenyAll(statement: Statement): boolean {
  if (!statement.keyword.endsWith(':default-deny-all')) return false;
  return unitOf(statement).prefixes.get(splitPrefix(statement.keyword)[0])?.name === 'ietf-netconf-acm';
}

/** On an operation or a notification, the mark says who may use it, and not that its leaves are secret. */
function isDenied(draft: SchemaDraft | undefined): boolean {
  if (!draft || draft.isMessage) return false;
  return draft.properties.some(isDefaultDenyAll) || isDenied(draft.parent);
}

/** A `crypt-hash` (RFC 7317), one of Tail-f's digest or encrypted strings, or a type that is made from one. */
function isSecretType(type: Statement): boolean {
  return getOrCreate(secretTypes, type, () => {
    // Lenient loading lets a typedef that is defined in terms of itself get this far.
    secretTypes.set(type, false);
    if (isBuiltInType(type.argument)) return type.all('type').some(isSecretType);
    const [prefix, name] = splitPrefix(type.argument);
    const unit = unitOf(type);
    const module = unit.prefixes.get(prefix) ?? unit.module;
    if (name === 'crypt-hash') return true;
    if (module.name === TAILF_COMMON && /-(?:digest|encrypted)-string$/.test(name)) return true;
    return !module.isPlaceholder && findDefinition('typedef', type).all('type').some(isSecretType);
  });
}
