import { isPauseDue, type Work } from '../../common/work.js';
import { xmlOfAnydata } from '../../yang/anydata-value.js';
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
import { anydataToJson } from './anydata-json.js';
import type { Json, JsonObject } from './json-syntax.js';

/** Encodes data as RFC 7951 has it. */
export class JsonWriter {
  constructor(
    private readonly modules: ModuleSet,
    private readonly secrets: Secrets = 'masked',
  ) {}

  *branch(schema: SchemaNode, branch: Branch): Work<JsonObject> {
    const members: [string, Json][] = [];
    for (const node of childrenOf(schema)) {
      const instances: Json[] = [];
      for (const [, instance] of pairsOf(branch, node)) {
        instances.push(yield* this.instance(node, instance));
        if (isPauseDue()) yield;
      }
      const [first] = instances;
      if (first !== undefined) members.push([node.memberName, isSequence(node) ? instances : first]);
    }
    return Object.fromEntries(members);
  }

  *instance(node: DataNode, instance: Instance): Work<Json> {
    return typeof instance === 'string' ? this.value(node, instance) : yield* this.branch(node, instance);
  }

  value(node: DataNode, instance: string): Json {
    const text = isTyped(node) ? instance : xmlOfAnydata(instance);
    const shown = shownValue(node, text, this.secrets);
    if (this.secrets === 'masked' && shown === MASK) return MASK;
    if (!isTyped(node)) {
      // The JSON that is stored beside the XML is not masked, so it is used only if there is no secret.
      return anydataToJson(shown === text ? instance : shown, node, this.modules);
    }
    return shown.includes(MASK) ? shown : scalar(node, instance, this.modules);
  }
}

/** RFC 7951 section 6. */
function scalar({ type }: TypedNode, value: string, modules: ModuleSet): Json {
  const { builtIn, jsonKind } = type.memberFor(value);
  const text = type.toJson(value, (namespace) => modules.withNamespace(namespace)?.name);
  if (jsonKind === 'null') return [null];
  if (jsonKind === 'string') return text;
  return builtIn === 'boolean' ? text === 'true' : Number(text);
}
