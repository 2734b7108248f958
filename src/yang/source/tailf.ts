import { Statement } from './statement.js';

/** NSO ships this module, so a NED's modules import it but its package does not contain it. */
export const TAILF_COMMON = 'tailf-common';

export function tailfPrefixOf(root: Statement): string | undefined {
  return root
    .all('import')
    .find(({ argument }) => argument === TAILF_COMMON)
    ?.value('prefix');
}

/** Turns each `tailf:action` into the equivalent YANG 1.1 `action`. */
export function adoptTailfActions(root: Statement): void {
  const prefix = tailfPrefixOf(root);
  if (prefix === undefined) return;
  const tailfAction = `${prefix}:action`;
  root.walk((statement) => {
    if (statement.keyword !== tailfAction) return;
    if (!['container', 'list', 'grouping', 'augment'].includes(statement.parent?.keyword ?? '')) return;
    statement.keyword = 'action';
    statement.isExtensionAlias = true;
    // Unlike `action`, it may hold a `when`, which decides only where NSO offers the action.
    statement.children = statement.children.filter(({ keyword }) => keyword !== 'when');
  });
}

/** An empty module to import in place of an absent `tailf-common`. */
export function tailfCommonPlaceholder(): Statement {
  const root = new Statement('module', TAILF_COMMON, true, undefined, TAILF_COMMON, 1);
  root.children = Object.entries({ namespace: 'http://tail-f.com/yang/common', prefix: 'tailf' }).map(
    ([keyword, argument]) => new Statement(keyword, argument, true, root, TAILF_COMMON, 1),
  );
  return root;
}
