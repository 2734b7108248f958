import { isPauseDue, type Work } from '../../common/work.js';
import { trimSpace, type XmlElement } from '../../xml/element.js';
import type { ModuleSet } from '../../yang/module-set.js';
import { RpcError } from '../rpc-error.js';
import type { JsonNode } from './json-syntax.js';

/** The member for text that stands beside elements. Only an anyxml may have that, and its reader decides. */
export const MIXED_TEXT = '#text';

/**
 * XML as the JSON that it stands for, so that one lenient reader serves both. An element in a namespace
 * that no module has, such as one of Cisco's own, counts by its name alone.
 */
export function* xmlAsJson(
  elements: readonly XmlElement[],
  modules: ModuleSet,
  line = 1,
  inherited?: string,
): Work<JsonNode & { kind: 'object' }> {
  const members: [string, JsonNode][] = [];
  for (const element of elements) {
    if (isPauseDue()) yield;
    const { tag, children, content } = element;
    const [edit] = tag.attributes.filter(({ name }) => name === 'operation' || name === 'insert');
    if (edit) {
      const message = `${tag.name} has the attribute ${edit.name}, which belongs to NETCONF; here the method says what to do`;
      throw new RpcError('unknown-attribute', message, { line: tag.line });
    }
    const module = tag.namespace === inherited ? undefined : modules.withNamespace(tag.namespace);
    const text: JsonNode = {
      kind: 'string',
      text: content,
      line: tag.line,
      xmlContext: modules.xmlContext(tag.scope),
    };
    const value: JsonNode =
      children.length > 0
        ? { ...(yield* xmlAsJson(children, modules, tag.line, tag.namespace)), element }
        : text;
    if (value.kind === 'object' && trimSpace(content) !== '') value.members.push([MIXED_TEXT, text]);
    members.push([module ? `${module.name}:${tag.name}` : tag.name, value]);
  }
  return { kind: 'object', members, line };
}
