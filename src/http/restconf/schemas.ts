import { didYouMean, quote } from '../../common/wording.js';
import { briefly } from '../../common/work.js';
import { percentDecode } from '../../data/encoding/resource-path.js';
import type { YangLibrary } from '../../netconf/yang-library.js';
import { notFound } from '../rest/target.js';
import type { Resource } from './resource.js';

const YANG_TYPE = 'application/yang';

/** RFC 7950 section 5.2. */
function fileName(name: string, revision: string | undefined): string {
  return `${name}${revision ? `@${revision}` : ''}.yang`;
}

export function schemaUrl(root: string, name: string, revision: string): string {
  return `${root}/yang/${fileName(name, revision)}`;
}

/** The text of a module or submodule (RFC 8040 section 3.7). */
export function schemaResource(segments: readonly string[], { units }: YangLibrary): Resource {
  const file = percentDecode(segments.join('/'), 'the name of the schema');
  const files = units.map(({ name, revision }) => fileName(name, revision));
  const { text } =
    units[files.indexOf(file)] ?? notFound(`there is no schema ${quote(file)}${didYouMean(file, files)}`);
  return {
    GET: {
      rpc: () => 'get-schema',
      produces: [YANG_TYPE],
      run: () => briefly(() => ({ status: 200, headers: { 'content-type': YANG_TYPE }, body: [text] })),
    },
  };
}
