import { quote } from '../../common/wording.js';
import { NETCONF_NAMESPACE, YANG_NAMESPACE } from '../../xml/namespaces.js';
import type { XmlAttribute, XmlTag } from '../../xml/reader.js';
import { qualifiedName } from '../../xml/writer.js';
import { parseKeys } from '../../yang/instance-path.js';
import { type DataNode, keyLeavesOf, rootNodeOf } from '../../yang/nodes.js';
import { maskXPath } from '../../yang/secrets/mask-xpath.js';
import { isSecret } from '../../yang/secrets/secret-nodes.js';
import { Rejection, type ValueContext } from '../../yang/types/type.js';
import { EDIT_OPERATIONS, type EditOperation, type Insert, isRemoval } from '../edit/edit.js';
import { type ErrorTag, RpcError } from '../rpc-error.js';
import { keepsOrder } from '../tree/tree.js';

/** RFC 6243 section 6. */
export const DEFAULT_ATTRIBUTE_NAMESPACE = 'urn:ietf:params:xml:ns:netconf:default:1.0';

export interface EditAttributes {
  readonly operation: EditOperation | undefined;
  readonly insert: Insert | undefined;
  /** Undefined without the `default` attribute. */
  readonly isDefault: boolean | undefined;
}

export const NO_ATTRIBUTES: EditAttributes = {
  operation: undefined,
  insert: undefined,
  isDefault: undefined,
};

/**
 * The namespaces accepted for each attribute. Scripts often omit the namespace, and ignoring their `operation`
 * would turn a delete into a merge.
 */
const NAMESPACES: ReadonlyMap<string, readonly string[]> = new Map([
  ['operation', [NETCONF_NAMESPACE, '']],
  ['insert', [YANG_NAMESPACE, '']],
  ['key', [YANG_NAMESPACE, '']],
  ['value', [YANG_NAMESPACE, '']],
  ['default', [DEFAULT_ATTRIBUTE_NAMESPACE]],
]);

export function isEditAttribute({ name, namespace }: XmlAttribute): boolean {
  return NAMESPACES.get(name)?.includes(namespace) ?? false;
}

/** Reads the edit attributes of an element. Throws an `RpcError`, to which the caller adds the path. */
export function readAttributes(
  tag: XmlTag,
  node: DataNode,
  context: ValueContext,
  ignoreUnknown: boolean,
): EditAttributes {
  const fail = (errorTag: ErrorTag, name: string, message: string): never => {
    throw new RpcError(errorTag, message, {
      line: tag.line,
      info: { 'bad-attribute': name, 'bad-element': tag.name },
    });
  };
  const given = new Map<string, string>();
  for (const attribute of tag.attributes) {
    const { name, value } = attribute;
    if (given.has(name)) fail('bad-attribute', name, `${tag.name} has two ${name} attributes`);
    if (isEditAttribute(attribute)) given.set(name, value);
    else if (!ignoreUnknown) {
      fail('unknown-attribute', name, `${tag.name} has the unknown attribute ${qualifiedName(attribute)}`);
    }
  }
  const oneOf = <T extends string>(name: string, allowed: readonly T[]): T | undefined => {
    const value = given.get(name);
    if (value === undefined) return undefined;
    return (
      allowed.find((each) => each === value) ??
      fail('bad-attribute', name, `${name} ${quote(value)} is not one of ${allowed.join(', ')}`)
    );
  };

  const operation = oneOf('operation', EDIT_OPERATIONS);
  const tagged = oneOf('default', ['true', 'false', '1', '0']);
  const isDefault = tagged === undefined ? undefined : tagged === 'true' || tagged === '1';
  const where = oneOf('insert', ['first', 'last', 'before', 'after']);
  const anchorName = node.kind === 'list' ? 'key' : 'value';
  const stray = ['insert', 'key', 'value'].find(
    (name) => given.has(name) && !(keepsOrder(node) && (name === 'insert' || (name === anchorName && where))),
  );
  if (stray) {
    const reason = keepsOrder(node) ? `use insert with ${anchorName}` : 'it is not ordered-by user';
    fail('unknown-attribute', stray, `${tag.name} cannot have the attribute ${stray}: ${reason}`);
  }
  if (where === undefined || isRemoval(operation)) return { operation, insert: undefined, isDefault };
  if (where === 'first' || where === 'last') return { operation, insert: { where }, isDefault };

  const text =
    given.get(anchorName) ??
    fail('missing-attribute', anchorName, `insert="${where}" needs a ${anchorName} attribute`);
  // As in JSON, the name of a key may go without its prefix.
  const anchor =
    node.kind === 'leaf-list'
      ? node.type.parse(text, context)
      : parseKeys(text.trim(), node, { ...context, encoding: 'json' });
  if (anchor instanceof Rejection) {
    const subject = keyLeavesOf(node).some(isSecret)
      ? anchorName
      : `${anchorName} ${quote(maskXPath(text, rootNodeOf(node)))}`;
    return fail('bad-attribute', anchorName, `${subject} ${anchor.reason}`);
  }
  return { operation, insert: { where, anchor: [anchor].flat() }, isDefault };
}
