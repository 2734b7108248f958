import { RpcError } from '../../data/rpc-error.js';
import type { Branch } from '../../data/tree/instance.js';
import { formatUnmaskedPath } from '../../yang/instance-path.js';
import type { Permissions } from './permissions.js';

/**
 * An error without the data that the user may not read (RFC 8341 sections 3.2.5 and 3.4.3). `configurations` are
 * those that its message can be about.
 */
export function shownError(
  error: RpcError,
  permissions: Permissions,
  configurations: readonly Branch[],
): RpcError {
  let readsAll: boolean | undefined;
  const shown = (each: RpcError): RpcError => {
    const { tag, type, details } = each;
    const { path, line, appTag } = details;
    // An error with a line is about a node of the request, which the user has written.
    if (
      !path ||
      line !== undefined ||
      tag === 'access-denied' ||
      path.some(({ schema }) => schema.slot < 0)
    ) {
      return each;
    }
    const isSafe =
      permissions.mayRead(path) &&
      (!mayNameOtherNodes(each) ||
        (readsAll ??= configurations.every((tree) => permissions.readsAllOf(tree))));
    if (isSafe) return each;
    const message = `the request is refused; the reason is left out, because it may name data that ${permissions.who} may not read`;
    return new RpcError(tag, message, { type, appTag, path: permissions.readablePart(path) });
  };
  // Errors that have become equal are reported once, or their number would tell how many nodes are hidden.
  const identity = ({ tag, message, details }: RpcError): string =>
    `${tag} ${formatUnmaskedPath(details.path ?? [])} ${message}`;
  const [first = error, ...others] = new Map(
    error.all.map(shown).map((each) => [identity(each), each]),
  ).values();
  first.others = others;
  return first;
}

/** `unique`, the number of elements and a vendor's rules tell of other nodes. The text of a `must` is fixed. */
function mayNameOtherNodes({ tag, details: { path, appTag } }: RpcError): boolean {
  const musts = path?.at(-1)?.schema.musts ?? [];
  return (
    tag === 'operation-failed' &&
    !musts.some(({ statement }) => (statement.value('error-app-tag') ?? 'must-violation') === appTag)
  );
}
