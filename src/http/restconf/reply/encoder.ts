import { required } from '../../../common/errors.js';
import { DEFAULT_ATTRIBUTE_NAMESPACE } from '../../../data/encoding/edit-attributes.js';
import { JsonWriter } from '../../../data/encoding/write-json.js';
import { attribute, declarations, escapeText, textElement } from '../../../xml/writer.js';
import { xmlOfAnydata } from '../../../yang/anydata-value.js';
import type { ModuleSet } from '../../../yang/module-set.js';
import { type DataNode, isTyped, type TerminalNode } from '../../../yang/nodes.js';
import type { Namespaces } from '../../../yang/types/type.js';
import type { Encoding } from '../../rest/media.js';
import type { QualifiedName } from '../names.js';

/** A container or list entry, or a wrapper that no schema node stands for. */
export type Parent = QualifiedName & { readonly kind?: DataNode['kind'] };

/** A metadata annotation (RFC 7952), as each encoding writes it. */
export interface Annotation {
  /** Attributes, with the declarations that they need. */
  readonly xml: string;
  readonly json: Readonly<Record<string, string | boolean>>;
}

/** RFC 8040 section 4.8.9. */
export const DEFAULT_TAG: Annotation = {
  xml: attribute('xmlns:wd', DEFAULT_ATTRIBUTE_NAMESPACE) + attribute('wd:default', 'true'),
  json: { 'ietf-netconf-with-defaults:default': true },
};

/** Gives the text for each step of a walk through a tree. The entries of a list must come one after the other. */
export interface Encoder {
  enter(node: Parent, annotation?: Annotation): string;
  leave(): string;
  value(node: TerminalNode, value: string, annotation?: Annotation): string;
  /** A leaf that is in no schema, in the module of its parent. */
  text(name: string, text: string): string;
  /** What ends the document. */
  end(): string;
}

export function encoderFor(encoding: Encoding, modules: ModuleSet): Encoder {
  return encoding === 'json' ? new JsonEncoder(modules) : new XmlEncoder();
}

class XmlEncoder implements Encoder {
  private readonly open: Parent[] = [];

  enter(node: Parent, annotation?: Annotation): string {
    const start = this.start(node, annotation);
    this.open.push(node);
    return `${start}>`;
  }

  leave(): string {
    return `</${this.open.pop()?.name}>`;
  }

  value(node: TerminalNode, value: string, annotation?: Annotation): string {
    const namespaces: Namespaces = new Map();
    const content = isTyped(node) ? escapeText(node.type.toXml(value, namespaces)) : xmlOfAnydata(value);
    return `${this.start(node, annotation)}${declarations(namespaces)}>${content}</${node.name}>`;
  }

  text(name: string, text: string): string {
    return textElement(name, text);
  }

  end(): string {
    return '';
  }

  private start({ name, module }: QualifiedName, annotation: Annotation | undefined): string {
    const xmlns = module === this.open.at(-1)?.module ? '' : attribute('xmlns', module.namespace);
    return `<${name}${xmlns}${annotation?.xml ?? ''}`;
  }
}

/** A JSON object that is being written. */
interface OpenObject {
  readonly owner: Parent | undefined;
  /** The node of the latest member. */
  last: Parent | undefined;
  hasMembers: boolean;
  /** Those of each value of the latest member, which are written after it (RFC 7952 section 5.2). */
  annotations: (Annotation['json'] | null)[];
}

class JsonEncoder implements Encoder {
  private readonly values: JsonWriter;
  private readonly outer: OpenObject[] = [];
  private object: OpenObject = { owner: undefined, last: undefined, hasMembers: false, annotations: [] };

  constructor(modules: ModuleSet) {
    this.values = new JsonWriter(modules, 'unmasked');
  }

  enter(node: Parent, annotation?: Annotation): string {
    const start = this.start(node);
    this.outer.push(this.object);
    this.object = { owner: node, last: undefined, hasMembers: annotation !== undefined, annotations: [] };
    return annotation ? `${start}{"@":${JSON.stringify(annotation.json)}` : start;
  }

  leave(): string {
    const end = this.end();
    this.object = this.outer.pop() ?? this.object;
    return end;
  }

  value(node: TerminalNode, value: string, annotation?: Annotation): string {
    const start = this.start(node);
    this.object.annotations.push(annotation?.json ?? null);
    return start + JSON.stringify(this.values.value(node, value));
  }

  text(name: string, text: string): string {
    const { module } = required(this.object.owner, 'the parent of a leaf');
    return this.start({ name, module }) + JSON.stringify(text);
  }

  end(): string {
    return this.object.hasMembers ? `${this.endOfMember()}}` : '{}';
  }

  /** What comes before an instance: a new member's name, or the comma in an array. */
  private start(node: Parent): string {
    const { object } = this;
    if (node === object.last) return ',';
    const before = object.hasMembers ? `${this.endOfMember()},` : '{';
    object.last = node;
    object.hasMembers = true;
    return `${before}"${this.nameOf(node)}":${isArray(node) ? '[' : ''}`;
  }

  private endOfMember(): string {
    const { last, annotations } = this.object;
    if (!last) return '';
    this.object.annotations = [];
    const end = isArray(last) ? ']' : '';
    if (!annotations.some(Boolean)) return end;
    return `${end},"@${this.nameOf(last)}":${JSON.stringify(isArray(last) ? annotations : annotations[0])}`;
  }

  private nameOf({ module, name }: QualifiedName): string {
    return module === this.object.owner?.module ? name : `${module.name}:${name}`;
  }
}

function isArray({ kind }: Parent): boolean {
  return kind === 'list' || kind === 'leaf-list';
}
