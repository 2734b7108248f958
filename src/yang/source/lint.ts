import { basename } from 'node:path';
import type { Diagnostics } from './diagnostics.js';
import { YANG_FILE } from './finder.js';
import type { Unit } from './module.js';
import type { Statement } from './statement.js';

/** Warns of things that the RFCs allow but advise against. They are common in vendors' modules. */
export function lint({ root, name, revision }: Unit, diagnostics: Diagnostics): void {
  const [, fileName, fileRevision] = YANG_FILE.exec(basename(root.file)) ?? [];
  if (fileName !== undefined && fileName !== name) {
    diagnostics.warn(root, `the file should be named ${name}.yang, or no import will find it in a folder`);
  } else if (fileRevision !== undefined && fileRevision !== revision) {
    diagnostics.warn(
      root,
      `the file is named for revision ${fileRevision}, but the newest in it is ${revision ?? 'none'}`,
    );
  }

  const revisions = root.all('revision');
  const misplaced = revisions.find(
    ({ argument }, index) => argument >= (revisions[index - 1]?.argument ?? '~'),
  );
  if (misplaced) diagnostics.warn(misplaced, 'revisions should differ, and come newest first');

  for (const statement of root.all('import')) {
    if (!mentions(root, `${statement.value('prefix')}:`)) {
      diagnostics.warn(statement, `${statement.argument} is imported but not used`);
    }
  }
}

function mentions({ keyword, argument, children }: Statement, prefix: string): boolean {
  if (keyword === 'description' || keyword === 'reference') return false;
  if (keyword.startsWith(prefix)) return true;
  for (let at = argument.indexOf(prefix); at >= 0; at = argument.indexOf(prefix, at + 1)) {
    if (!/[\w.-]/.test(argument.charAt(at - 1))) return true;
  }
  return children.some((child) => mentions(child, prefix));
}
