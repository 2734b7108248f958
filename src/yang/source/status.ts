import { tolerate } from './diagnostics.js';
import type { Statement } from './statement.js';

export const STATUSES = ['current', 'deprecated', 'obsolete'];

/** How far from current something is: an index into the statuses of RFC 7950 section 7.21.2. */
export type Status = number;

/** The effective status: a statement inside a deprecated or obsolete one inherits that status. */
export function statusOf(statement: Statement): Status {
  let status = 0;
  // A module has no status, and thousands of substatements to search for one.
  for (let each = statement; each.parent; each = each.parent) {
    const own = each.one('status');
    if (own) status = Math.max(status, STATUSES.indexOf(own.argument));
  }
  return status;
}

/** RFC 7950 section 7.21.2: within a module, a definition must not refer to one that is less current. */
export function checkStatus(user: Statement, own: Status, definition: Statement, other: Status): void {
  if (own >= other) return;
  const target = `${STATUSES[other]} ${definition.keyword} ${definition.argument}`;
  tolerate(user, 'accepted', `a ${STATUSES[own]} definition must not refer to the ${target}`, 'ned');
}
