import { quote } from '../common/wording.js';
import type { Cursor } from '../data/cursor.js';
import { writeXml } from '../data/encoding/write-xml.js';
import { selectSubtrees } from '../data/filter/subtree.js';
import { selectByXPath } from '../data/filter/xpath.js';
import { RpcError } from '../data/rpc-error.js';
import { DEFAULTS_MODES, type DefaultsMode } from '../data/with-defaults.js';
import type { XmlElement } from '../xml/element.js';
import { NETCONF_NAMESPACE } from '../xml/namespaces.js';
import type { Parameters } from './parameters.js';
import { type Reply, wrapped } from './reply.js';

export const RETRIEVAL_PARAMETERS = ['filter', 'with-defaults'];

/** What `get` and `get-config` share: the filter, the handling of defaults, and the `<data>`. */
export function retrieve(
  root: Cursor,
  parameters: Parameters,
): { selection: readonly Cursor[]; reply: Reply } {
  const mode = parameters.oneOf('with-defaults', DEFAULTS_MODES) ?? 'explicit';
  const filter = parameters.element('filter');
  const selection = filter ? applyFilter(root, filter, mode) : [root];
  return { selection, reply: wrapped('<data>', writeXml(root, selection, mode), '</data>') };
}

export function applyFilter(
  root: Cursor,
  { tag, children }: XmlElement,
  mode: DefaultsMode,
): readonly Cursor[] {
  const attribute = (wanted: string): string | undefined =>
    tag.attributes.find(
      ({ name, namespace }) => name === wanted && (namespace === '' || namespace === NETCONF_NAMESPACE),
    )?.value;
  const fail = (errorTag: 'bad-attribute' | 'missing-attribute', name: string, message: string): never => {
    const info = { 'bad-attribute': name, 'bad-element': 'filter' };
    throw new RpcError(errorTag, message, { type: 'protocol', parameterPath: ['filter'], info });
  };
  const type = attribute('type') ?? 'subtree';
  if (type === 'subtree') return selectSubtrees(root, children, mode);
  if (type !== 'xpath') {
    fail('bad-attribute', 'type', `the type of a filter is subtree or xpath, not ${quote(type)}`);
  }
  const select =
    attribute('select') ?? fail('missing-attribute', 'select', 'an xpath filter needs a select attribute');
  return selectByXPath(root, select, tag.scope);
}
