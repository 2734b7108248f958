import { getOrCreate } from '../../common/collections.js';
import { quote } from '../../common/wording.js';
import { feedElement, trimSpace, type XmlElement } from '../../xml/element.js';
import { attribute, escapeText } from '../../xml/writer.js';
import { jsonOfAnydata, withJson } from '../../yang/anydata-value.js';
import type { ModuleSet } from '../../yang/module-set.js';
import type { DataNode } from '../../yang/nodes.js';
import { IDENTIFIER, splitPrefix } from '../../yang/source/statement.js';
import { RpcError } from '../rpc-error.js';
import { AnydataReader, isAnyxml, parseAnydata } from './anydata.js';
import type { Json, JsonNode } from './json-syntax.js';

const ELEMENT_NAME = new RegExp(`^${IDENTIFIER}$`);

/** The JSON of a stored anydata or anyxml (RFC 7951 sections 5.5 and 5.6). */
export function anydataToJson(stored: string, { module }: DataNode, modules: ModuleSet): Json {
  const json = jsonOfAnydata(stored);
  if (json !== undefined) return JSON.parse(json) as Json;
  // With no schema for the content, every value is a string, and only a repeated name makes an array.
  const convert = ({ children, content }: XmlElement, namespace: string, empty: Json): Json => {
    if (children.length === 0) return content === '' ? empty : content;
    const members = new Map<string, Json[]>();
    for (const child of children) {
      const { name, namespace: own } = child.tag;
      const other = own === namespace ? undefined : modules.withNamespace(own);
      getOrCreate(members, other ? `${other.name}:${name}` : name, () => []).push(convert(child, own, ''));
    }
    return Object.fromEntries(
      [...members].map(([name, values]) => [name, values.length > 1 ? values : (values[0] ?? '')]),
    );
  };
  return convert(parseAnydata(stored), module.namespace, {});
}

/** The value to store for JSON content. Throws an `RpcError` if NETCONF or JSON could not give the content back. */
export function anydataFromJson(json: JsonNode, node: DataNode, modules: ModuleSet): string {
  const fail = ({ line }: JsonNode, problem: string): never => {
    throw new RpcError('invalid-value', `${node.name} ${problem}`, { line });
  };
  const checkText = (text: string): void => {
    if (!isAnyxml(node) && trimSpace(text) !== '') fail(json, 'holds elements, not text');
  };
  if (json.kind === 'object' && json.element) {
    checkText(json.element.content);
    let xml = '';
    feedElement(json.element, new AnydataReader((content) => (xml = content), isAnyxml(node)));
    return xml;
  }
  if (json.kind === 'string' && json.xmlContext) {
    checkText(json.text);
    return escapeText(json.text);
  }
  if (!isAnyxml(node) && json.kind !== 'object' && json.kind !== 'null') fail(json, 'must be a JSON object');

  const toXml = (value: JsonNode, namespace: string): string => {
    if (value.kind === 'array') return fail(value, 'holds an array without a name, which XML cannot express');
    if (value.kind !== 'object') {
      if (value.kind === 'literal' && !isExact(value.text)) {
        fail(value, `holds the number ${quote(value.text)}, which would be rounded; put it in quotes`);
      }
      const xml = escapeText(value.text);
      const isAltered = xml.split('\ufffd').length > value.text.split('\ufffd').length;
      if (isAltered) fail(value, 'holds a character that XML cannot express');
      return value.kind === 'null' ? '' : xml;
    }
    const seen = new Set<string>();
    const elements = value.members.flatMap(([member, inner]) => {
      const [prefix, name] = splitPrefix(member);
      const own = prefix ? modules.named(prefix)?.namespace : namespace;
      if (own === undefined || !ELEMENT_NAME.test(name)) {
        return fail(inner, `holds ${quote(member)}, which cannot be written as an XML element`);
      }
      if (seen.has(member)) fail(inner, `holds ${quote(member)} twice; use an array`);
      seen.add(member);
      const xmlns = value === json || own !== namespace ? attribute('xmlns', own) : '';
      const items = inner.kind === 'array' ? inner.items : [inner];
      return items.map((item) => `<${name}${xmlns}>${toXml(item, own)}</${name}>`);
    });
    return elements.join('');
  };
  const xml = toXml(json, node.module.namespace);
  const text = textOf(json);
  return JSON.stringify(anydataToJson(xml, node, modules)) === text ? xml : withJson(xml, text);
}

function textOf(json: JsonNode): string {
  switch (json.kind) {
    case 'object':
      return `{${json.members.map(([name, value]) => `${JSON.stringify(name)}:${textOf(value)}`).join(',')}}`;
    case 'array':
      return `[${json.items.map(textOf).join(',')}]`;
    case 'string':
      return JSON.stringify(json.text);
    case 'literal':
      return json.text;
    case 'null':
      return 'null';
  }
}

/** Whether a literal keeps its digits as a double, which RFC 7493 section 2.2 asks of a number. */
function isExact(literal: string): boolean {
  if (literal === 'true' || literal === 'false') return true;
  const digitsOf = (text: string): string => {
    const digits = text.replace(/e.*|\D/gi, '');
    return /[1-9](?:\d*[1-9])?/.exec(digits)?.[0] ?? '';
  };
  const number = Number(literal);
  return Number.isFinite(number) && digitsOf(String(number)) === digitsOf(literal);
}
