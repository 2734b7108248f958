import { getOrCreate } from '../../common/collections.js';
import { parseFragment, type XmlElement } from '../../xml/element.js';
import type { ModuleSet } from '../../yang/module-set.js';
import {
  childrenOf,
  type DataNode,
  isSequence,
  isTyped,
  type SchemaNode,
  type TypedNode,
} from '../../yang/nodes.js';
import { MASK } from '../../yang/secrets/mask-xpath.js';
import { type Secrets, shownValue } from '../../yang/secrets/mask.js';
import type { Branch, Instance } from '../tree/instance.js';
import { pairsOf } from '../tree/tree.js';

export type Json = string | number | boolean | null | readonly Json[] | JsonObject;

export interface JsonObject {
  readonly [member: string]: Json;
}

/** Encodes data as RFC 7951 has it. */
export class JsonWriter {
  constructor(
    private readonly modules: ModuleSet,
    private readonly secrets: Secrets = 'masked',
  ) {}

  branch(schema: SchemaNode, branch: Branch): JsonObject {
    const members = childrenOf(schema).flatMap((node): [string, Json][] => {
      const instances = Array.from(pairsOf(branch, node), ([, instance]) => this.instance(node, instance));
      const [first] = instances;
      return first === undefined ? [] : [[node.memberName, isSequence(node) ? instances : first]];
    });
    return Object.fromEntries(members);
  }

  instance(node: DataNode, instance: Instance): Json {
    if (typeof instance !== 'string') return this.branch(node, instance);
    const shown = shownValue(node, instance, this.secrets);
    if (this.secrets === 'masked' && shown === MASK) return MASK;
    if (!isTyped(node)) {
      return this.anydata(parseFragment(`<any>${shown}</any>`)[0], node.module.namespace, {});
    }
    return shown.includes(MASK) ? shown : scalar(node, instance);
  }

  /** With no schema for the content, every value is a string, and only a repeated name makes an array. */
  private anydata(element: XmlElement | undefined, namespace: string, empty: Json): Json {
    if (!element?.children.length) return element?.content ? element.content : empty;
    const members = new Map<string, Json[]>();
    for (const child of element.children) {
      const { name, namespace: own } = child.tag;
      const module = own === namespace ? undefined : this.modules.withNamespace(own);
      getOrCreate(members, module ? `${module.name}:${name}` : name, () => []).push(
        this.anydata(child, own, ''),
      );
    }
    return Object.fromEntries(
      [...members].map(([name, values]) => [name, values.length > 1 ? values : (values[0] ?? '')]),
    );
  }
}

/** RFC 7951 section 6. */
function scalar(node: TypedNode, value: string): Json {
  const { builtIn } = node.type.memberFor(value);
  if (builtIn === 'empty') return [null];
  if (builtIn === 'boolean') return value === 'true';
  return /^u?int(8|16|32)$/.test(builtIn) ? Number(value) : value;
}
