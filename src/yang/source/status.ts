import { getOrCreate } from '../../common/collections.js';
import { tolerate } from './diagnostics.js';
import type { Statement } from './statement.js';

export const STATUSES = ['current', 'deprecated', 'obsolete'];

/** How far from current something is: an index into the statuses of RFC 7950 section 7.21.2. */
export type Status = number;

/** A module can have thousands of substatements, and each node in it would search them all. */
const statusOfParent = new WeakMap<Statement, Status>();

/** The effective status: a statement inside a deprecated or obsolete one inherits that status. */
export function statusOf(statement: Statement | undefined): Status {
  if (!statement) return 0;
  const { parent } = statement;
  const inherited = parent ? getOrCreate(statusOfParent, parent, () => statusOf(parent)) : 0;
  return Math.max(STATUSES.indexOf(statement.value('status') ?? ''), inherited);
}

/** RFC 7950 section 7.21.2: within a module, a definition must not refer to one that is less current. */
export function checkStatus(user: Statement, own: Status, definition: Statement, other: Status): void {
  if (own >= other) return;
  const target = `${STATUSES[other]} ${definition.keyword} ${definition.argument}`;
  tolerate(user, 'accepted', `a ${STATUSES[own]} definition must not refer to the ${target}`, 'ned');
}
