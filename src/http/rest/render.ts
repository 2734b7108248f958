import type { Dialect } from '../../data/encoding/dialect.js';
import { JsonWriter } from '../../data/encoding/write-json.js';
import type { Cursor } from '../../data/tree/cursor.js';
import { asValue } from '../../data/tree/tree.js';
import { REST_NAMESPACE } from '../../xml/namespaces.js';
import { attribute, declarations, escapeText, textElement } from '../../xml/writer.js';
import { xmlOfAnydata } from '../../yang/anydata-value.js';
import { type DataNode, isInner, isSequence, isTyped } from '../../yang/nodes.js';
import type { Module } from '../../yang/source/module.js';
import type { Namespaces } from '../../yang/types/type.js';
import type { Encoding } from './media.js';
import { type RenderedChild, renderedChildren, type Shape } from './shape.js';
import { moduleNameOf, urlOf } from './target.js';

/** A reply's body: one node, or nodes in a wrapper such as `collection`. */
export type Body =
  | {
      readonly single: Cursor;
      readonly node: DataNode;
      readonly shape: Shape;
      readonly children?: readonly RenderedChild[] | undefined;
    }
  | { readonly wrapper: string; readonly module?: Module; readonly children: readonly RenderedChild[] };

/** The body in small pieces, so that a large one is never a single string. */
export function render(body: Body, encoding: Encoding, dialect: Dialect): Iterable<string> {
  return (encoding === 'json' ? new JsonRenderer(dialect) : new XmlRenderer(dialect)).body(body);
}

/** The links to a node's actions. A node that is reduced to its keys, to nothing or by `select` has none. */
function linksOf(cursor: Cursor, shape: Shape, dialect: Dialect): [name: string, url: string][] {
  const { schema } = cursor;
  if (!isInner(schema) || !(shape === 'deep' || shape === 'plain' || shape === 'shallow')) return [];
  return schema.content.operations.map(({ input: { name } }) => [
    name,
    `${urlOf(cursor.path, dialect)}/_operations/${name}`,
  ]);
}

class JsonRenderer {
  constructor(private readonly dialect: Dialect) {}

  *body(body: Body): Generator<string> {
    if ('single' in body) {
      yield `{${this.name(body.node, undefined)}:`;
      yield* this.instance(body.single, body.node, body.shape, body.children);
    } else {
      yield `{"${body.wrapper}":`;
      yield* this.object(body.children, body.module, []);
    }
    yield '}\n';
  }

  private name(node: DataNode, inherited: Module | undefined): string {
    return JSON.stringify(
      node.module === inherited ? node.name : `${moduleNameOf(node, this.dialect)}:${node.name}`,
    );
  }

  private instance(
    cursor: Cursor,
    node: DataNode,
    shape: Shape,
    children?: readonly RenderedChild[],
  ): Iterable<string> {
    if (!isInner(node)) {
      return [
        JSON.stringify(
          new JsonWriter(cursor.view.schema.modules, 'unmasked').value(node, asValue(cursor.data) ?? ''),
        ),
      ];
    }
    return this.object(
      children ?? renderedChildren(cursor, shape),
      node.module,
      linksOf(cursor, shape, this.dialect),
    );
  }

  private *object(
    children: readonly RenderedChild[],
    module: Module | undefined,
    links: readonly [string, string][],
  ): Generator<string> {
    let separator = '{';
    for (const { node, instances, shape } of children) {
      yield `${separator}${this.name(node, module)}:${isSequence(node) ? '[' : ''}`;
      separator = '';
      for (const instance of instances) {
        yield separator;
        yield* this.instance(instance, node, shape);
        separator = ',';
      }
      if (isSequence(node)) yield ']';
      separator = ',';
    }
    if (links.length > 0) yield `${separator}"operations":${JSON.stringify(Object.fromEntries(links))}}`;
    else yield separator === '{' ? '{}' : '}';
  }
}

class XmlRenderer {
  constructor(private readonly dialect: Dialect) {}

  *body(body: Body): Generator<string> {
    const rest = attribute('xmlns:y', REST_NAMESPACE);
    if ('single' in body) {
      yield* this.element(body.single, body.node, body.shape, undefined, rest, body.children);
    } else {
      yield `<${body.wrapper}${attribute('xmlns', body.module?.namespace ?? REST_NAMESPACE)}${rest}>`;
      yield* this.elements(body.children, body.module);
      yield `</${body.wrapper}>`;
    }
    yield '\n';
  }

  private *elements(children: readonly RenderedChild[], inherited: Module | undefined): Generator<string> {
    for (const { node, instances, shape } of children) {
      for (const instance of instances) yield* this.element(instance, node, shape, inherited);
    }
  }

  private *element(
    cursor: Cursor,
    node: DataNode,
    shape: Shape,
    inherited: Module | undefined,
    attributes = '',
    children?: readonly RenderedChild[],
  ): Generator<string> {
    const namespace = this.dialect.namespaces?.get(node.module.name) ?? node.module.namespace;
    const start = node.name + (node.module === inherited ? '' : attribute('xmlns', namespace));
    const { data } = cursor;
    if (typeof data === 'string') {
      const namespaces: Namespaces = new Map();
      const content = isTyped(node) ? escapeText(node.type.toXml(data, namespaces)) : xmlOfAnydata(data);
      yield `<${start}${declarations(namespaces)}>${content}</${node.name}>`;
      return;
    }
    yield `<${start}${attributes}>`;
    yield* this.elements(children ?? renderedChildren(cursor, shape), node.module);
    const links = linksOf(cursor, shape, this.dialect).map(([name, url]) => textElement(name, url));
    yield `${links.length > 0 ? `<y:operations>${links.join('')}</y:operations>` : ''}</${node.name}>`;
  }
}
