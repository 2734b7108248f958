import { unitOf } from './module.js';
import { splitPrefix, type Statement } from './statement.js';
import { TAILF_COMMON } from './tailf.js';

function isTailfExtension(statement: Statement, suffix: string): boolean {
  if (!statement.keyword.endsWith(suffix)) return false;
  return unitOf(statement).prefixes.get(splitPrefix(statement.keyword)[0])?.name === TAILF_COMMON;
}

/** `tailf:hidden full` hides a node from every interface. Any other tag hides it only in the CLI and web UI. */
export function isHiddenFull(statement: Statement): boolean {
  return statement.argument === 'full' && isTailfExtension(statement, ':hidden');
}

export function isDefaultRef(statement: Statement): boolean {
  return isTailfExtension(statement, ':default-ref');
}
