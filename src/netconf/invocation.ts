import { didYouMean, quote } from '../common/wording.js';
import type { Work } from '../common/work.js';
import { XmlEditReader } from '../data/encoding/read-xml.js';
import { RpcError } from '../data/rpc-error.js';
import type { Cursor } from '../data/tree/cursor.js';
import type { Author } from '../device/author.js';
import type { Device } from '../device/device.js';
import { callOperation } from '../device/operations/call-operation.js';
import { feedElement, type XmlElement } from '../xml/element.js';
import type { InstancePath, PathStep } from '../yang/instance-path.js';
import type { InnerNode, ListNode, OperationSchema } from '../yang/nodes.js';
import type { Schema } from '../yang/schema.js';
import { describeRejection } from '../yang/secrets/mask.js';
import { Rejection } from '../yang/types/type.js';
import { checkAttributes } from './attributes.js';

/** A call of an rpc or action of the device's own modules. */
export interface Invocation {
  readonly operation: OperationSchema;
  /** The node that it is called on; empty for an rpc. */
  readonly path: InstancePath;
  /** The element that holds its input. */
  readonly element: XmlElement;
}

/** Follows the request's containers and list entries down to the action that it names (RFC 7950 section 7.15.2). */
export function findAction(holder: XmlElement, { root, modules }: Schema): Invocation {
  const path: PathStep[] = [];
  const fail = (
    tag: 'missing-element' | 'bad-element' | 'unknown-element' | 'invalid-value',
    name: string,
    message: string,
  ): never => {
    throw new RpcError(tag, message, { path, info: { 'bad-element': name } });
  };
  const keysIn = ({ children }: XmlElement, list: ListNode): string[] =>
    list.keys.map((leaf) => {
      const { name, type } = leaf;
      const key =
        children.find(({ tag }) => tag.name === name) ??
        fail('missing-element', name, `an entry of ${list.name} lacks its key ${name}`);
      const value = type.parse(key.content, modules.xmlContext(key.tag.scope));
      return value instanceof Rejection
        ? fail('invalid-value', name, describeRejection(leaf, key.content, value))
        : value;
    });
  const descend = (parent: InnerNode, { tag: above, children }: XmlElement): Invocation => {
    const isKey = ({ tag }: XmlElement): boolean =>
      parent.kind === 'list' && parent.keys.some(({ name }) => name === tag.name);
    for (const { tag } of children) checkAttributes(tag);
    const [element, second] = children.filter((child) => !isKey(child));
    if (!element) {
      return fail('missing-element', above.name, `the request ends at ${above.name}, and names no action`);
    }
    if (second) {
      fail(
        'bad-element',
        second.tag.name,
        'a request can invoke only one action, and holds nothing else but keys',
      );
    }
    const { name, namespace } = element.tag;
    const { content } = parent;
    const operation = parent.kind === 'root' ? undefined : content.operation(namespace, name);
    if (operation) return { operation, path, element };
    const node = content.child(namespace, name);
    if (node?.kind !== 'container' && node?.kind !== 'list') {
      const known = [...content.operations.map(({ input }) => input), ...content.children];
      const sameName = known.find((each) => each.name === name && each.module.namespace !== namespace);
      const hint = sameName
        ? `; write xmlns="${sameName.module.namespace}"`
        : didYouMean(
            name,
            known.map((each) => each.name).filter((each) => each !== name),
          );
      return fail(
        'unknown-element',
        name,
        `there is no action, container or list ${quote(name)} here${hint}`,
      );
    }
    path.push({ schema: node, keys: node.kind === 'list' ? keysIn(element, node) : [] });
    return descend(node, element);
  };
  return descend(root, holder);
}

/** Gives the output as a child of the node that the operation was called on. */
export function invoke(
  { operation, path, element }: Invocation,
  device: Device,
  author: Author,
): Work<Cursor> {
  const reader = new XmlEditReader(device.schema.modules, operation.input, {
    state: 'keep',
    checkAttributes,
    path: [...path, { schema: operation.input, keys: [] }],
  });
  feedElement(element, reader);
  return callOperation(device, author, operation, path, reader.document);
}
