import { formatLocation, type Warn } from '../../common/errors.js';
import { MASK } from '../../yang/secrets/mask-xpath.js';
import type { ReadOptions } from '../encoding/edit-builder.js';
import { resolvePath } from '../indexes/search.js';
import type { Cursor } from '../tree/cursor.js';
import { asValue } from '../tree/tree.js';

/** What a user's file is for. */
export type Purpose = 'configuration' | 'edit';

/** Looks a masked secret up in the configuration that a file is to replace. */
export function secretsIn(running: Cursor): ReadOptions['secretAt'] {
  return (path) => {
    // A file may give an entry's keys after the secret.
    if (path.some(({ schema, keys }) => schema.kind === 'list' && keys.length === 0)) return undefined;
    const leaf = resolvePath(running, path);
    return leaf?.origin === 'stored' ? asValue(leaf.data) : undefined;
  };
}

/**
 * Warns of the secrets that `show` has masked. A configuration keeps the mask as the value, since the node may be
 * required. An edit leaves it out, so that the real secret stays.
 */
export function maskFilterFor(file: string, purpose: Purpose, warn: Warn): ReadOptions['keepsMask'] {
  const reported = new Set<string>();
  return ({ name }, line, isValid) => {
    const keeps = isValid && purpose === 'configuration';
    const outcome = keeps ? `is loaded with the text ${MASK} in place of the secret` : 'is left out';
    const message = `${name} is masked, and ${outcome} wherever its value is not known; "vts-sim show --secrets" gives the real value`;
    if (!reported.has(message)) warn(`${formatLocation({ file, line })}: ${message}`);
    reported.add(message);
    return keeps;
  };
}
