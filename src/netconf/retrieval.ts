import { quote } from '../common/wording.js';
import type { Work } from '../common/work.js';
import { writeXml } from '../data/encoding/write-xml.js';
import { withSelectedContent } from '../data/filter/anydata-content.js';
import { selectSubtrees } from '../data/filter/subtree.js';
import { xpathFilter } from '../data/filter/xpath.js';
import { RpcError } from '../data/rpc-error.js';
import type { Cursor } from '../data/tree/cursor.js';
import { DEFAULTS_MODES, type DefaultsMode } from '../data/tree/with-defaults.js';
import type { Schema } from '../yang/schema.js';
import { isFilterAttribute, type Parameters } from './parameters.js';
import { type Reply, wrapped } from './reply.js';

export const RETRIEVAL_PARAMETERS = ['filter', 'with-defaults'];

/** Gives the node-set that it selects below a root. */
export type Filter = (root: Cursor) => Work<readonly Cursor[]>;

/** What `get` and `get-config` share: the filter, the handling of defaults, and the `<data>`. */
export function* retrieve(
  root: Cursor,
  parameters: Parameters,
): Work<{ filter: Filter | undefined; selection: readonly Cursor[]; reply: Reply }> {
  const mode = parameters.oneOf('with-defaults', DEFAULTS_MODES) ?? 'explicit';
  const filter = readFilter(parameters, root.view.schema, mode);
  const selection = filter ? yield* filter(root) : [root];
  return {
    filter,
    selection,
    reply: wrapped('<data>', writeXml(root, withSelectedContent(selection), mode), '</data>'),
  };
}

export function readFilter(parameters: Parameters, schema: Schema, mode: DefaultsMode): Filter | undefined {
  const element = parameters.element('filter');
  if (!element) return undefined;
  const { tag, children } = element;
  const attribute = (wanted: string): string | undefined =>
    tag.attributes.find((each) => each.name === wanted && isFilterAttribute(each))?.value;
  const fail = (errorTag: 'bad-attribute' | 'missing-attribute', name: string, message: string): never => {
    const info = { 'bad-attribute': name, 'bad-element': 'filter' };
    throw new RpcError(errorTag, message, { type: 'protocol', parameterPath: ['filter'], info });
  };
  const type = attribute('type') ?? 'subtree';
  if (type === 'subtree') return (root) => selectSubtrees(root, children, mode);
  if (type !== 'xpath') {
    fail('bad-attribute', 'type', `the type of a filter is subtree or xpath, not ${quote(type)}`);
  }
  const select =
    attribute('select') ?? fail('missing-attribute', 'select', 'an xpath filter needs a select attribute');
  return xpathFilter(select, tag.scope, schema.modules, {
    mayBeBoolean: parameters.operation === 'create-subscription',
  });
}
