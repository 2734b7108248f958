import { chargeForNodes, chargeForText } from '../../xpath/budget.js';
import { isTyped, type TypedNode } from '../../yang/nodes.js';
import { Rejection, type ValueContext } from '../../yang/types/type.js';
import type { Cursor } from '../tree/cursor.js';
import { type Prefixes, YangEnvironment } from '../xpath/yang-environment.js';
import { ContentCursor, contentOf } from './anydata-content.js';

/** A filter works on the XML that the server would send: it sees into anydata, and paths have their prefixes. */
export class FilterEnvironment extends YangEnvironment {
  private readonly context: ValueContext;

  constructor(root: Cursor, names: Prefixes) {
    super(root, names, undefined);
    this.context = root.view.schema.modules.xmlContext({
      resolve: (prefix) => names.prefixes.get(prefix)?.namespace,
    });
  }

  contentOf(node: Cursor): readonly Cursor[] | undefined {
    return contentOf(node);
  }

  attributesOf(node: Cursor): readonly Cursor[] {
    return node instanceof ContentCursor ? node.attributes() : [];
  }

  override stringValue(node: Cursor): string {
    const content = node.value === undefined ? contentOf(node) : undefined;
    if (content) {
      return chargeForNodes(content)
        .map((child) => this.stringValue(child))
        .join('');
    }
    const sent = sentText(node, 'instance-identifier');
    return sent === undefined ? super.stringValue(node) : chargeForText(sent);
  }

  /** A path may also be written with the filter's own prefixes, or as in JSON. */
  override respell(node: Cursor, text: string): string {
    const { schema, view } = node;
    if (isTyped(schema) && sentText(node, 'instance-identifier') !== undefined) {
      for (const context of [this.context, view.schema.modules.canonical]) {
        const value = schema.type.parse(chargeForText(text), context);
        if (!(value instanceof Rejection) && node.hasValue(value)) return this.stringValue(node);
      }
      return text;
    }
    return text === sentText(node, 'identityref') ? this.stringValue(node) : super.respell(node, text);
  }

  protected override isIndexed(leaf: TypedNode): boolean {
    return leaf.type.members().every(({ builtIn }) => builtIn !== 'instance-identifier');
  }
}

/** The text of a leaf in XML, if its value is of that built-in type. */
function sentText({ schema, data: value }: Cursor, builtIn: string): string | undefined {
  if (typeof value !== 'string' || !isTyped(schema) || schema.type.memberFor(value).builtIn !== builtIn) {
    return undefined;
  }
  return schema.type.toXml(value, new Map());
}
