import { trimSpace, type XmlElement } from '../../xml/element.js';
import type { ModuleSet } from '../../yang/module-set.js';
import { RpcError } from '../rpc-error.js';
import type { JsonNode } from './json-syntax.js';

/**
 * XML as the JSON that it stands for, so that one lenient reader serves both. An element in a namespace
 * that no module has, such as one of Cisco's own, counts by its name alone.
 */
export function xmlAsJson(
  elements: readonly XmlElement[],
  modules: ModuleSet,
  line = 1,
  inherited?: string,
): JsonNode & { kind: 'object' } {
  const members = elements.map((element): [string, JsonNode] => {
    const { tag, children, content } = element;
    const fail = (errorTag: 'unknown-attribute' | 'bad-element', problem: string): never => {
      throw new RpcError(errorTag, `${tag.name} ${problem}`, { line: tag.line });
    };
    const [edit] = tag.attributes.filter(({ name }) => name === 'operation' || name === 'insert');
    if (edit) {
      fail(
        'unknown-attribute',
        `has the attribute ${edit.name}, which belongs to NETCONF; here the method says what to do`,
      );
    }
    if (children.length > 0 && trimSpace(content) !== '') fail('bad-element', 'holds both elements and text');
    const module = tag.namespace === inherited ? undefined : modules.withNamespace(tag.namespace);
    const value: JsonNode =
      children.length > 0
        ? { ...xmlAsJson(children, modules, tag.line, tag.namespace), element }
        : { kind: 'string', text: content, line: tag.line, xmlContext: modules.xmlContext(tag.scope) };
    return [module ? `${module.name}:${tag.name}` : tag.name, value];
  });
  return { kind: 'object', members, line };
}
