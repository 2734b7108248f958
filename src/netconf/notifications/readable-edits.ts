import { BranchDraft } from '../../data/tree/branch-draft.js';
import type { Cursor } from '../../data/tree/cursor.js';
import { asValue } from '../../data/tree/tree.js';
import { openMessage } from '../../data/tree/accessible-tree.js';
import type { Permissions } from '../../device/access/permissions.js';
import { parsePath } from '../../yang/instance-path.js';
import { Rejection } from '../../yang/types/type.js';

const CONFIG_CHANGE = 'ietf-netconf-notifications:netconf-config-change';

/**
 * A `netconf-config-change` without the edits of nodes that the user may not read, and undefined if it has no
 * others. RFC 8341 section 3.4.6 would send them, and with them the keys of hidden entries. Any other notification
 * is left as it is.
 */
export function withReadableEdits(message: Cursor, permissions: Permissions): Cursor | undefined {
  const { schema: node, parent, branch, view } = message;
  if (node.kind !== 'container' || node.memberName !== CONFIG_CHANGE || !parent) return message;
  const [list] = node.content.named('edit');
  if (!list || !message.has(list)) return message;
  const { root, modules } = view.schema;
  const draft = new BranchDraft(branch);
  for (const edit of message.stored(list)) {
    const target = asValue(edit.childrenNamed(undefined, 'target')[0]?.data);
    const path = target === undefined ? [] : parsePath(target, root, modules.stored);
    if (path instanceof Rejection || !permissions.mayRead(path)) draft.delete(list, edit.key);
  }
  return draft.count(list) > 0 ? openMessage(parent, node, draft.finish(), { alone: true }) : undefined;
}
