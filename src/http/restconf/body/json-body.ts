import { quote, unknownName } from '../../../common/wording.js';
import { isPauseDue, type Work } from '../../../common/work.js';
import type { EditDocument } from '../../../data/edit/edit.js';
import type { ReadOptions } from '../../../data/encoding/edit-builder.js';
import type { JsonNode } from '../../../data/encoding/json-syntax.js';
import { readStrictJson } from '../../../data/encoding/read-strict-json.js';
import { type ErrorTag, RpcError } from '../../../data/rpc-error.js';
import type { ModuleSet } from '../../../yang/module-set.js';
import type { InnerNode } from '../../../yang/nodes.js';
import type { QualifiedName } from '../names.js';
import type { BodyNode } from './body-node.js';

export class JsonBody implements BodyNode {
  /** `name` is undefined for the whole body, whose members must name their modules (RFC 7951 section 4). */
  constructor(
    private readonly json: JsonNode,
    private readonly modules: ModuleSet,
    private readonly name?: string,
  ) {}

  only({ module, name }: QualifiedName, { isEntry } = { isEntry: false }): BodyNode {
    const wanted = `${module.name}:${name}`;
    const [first, second] = this.members;
    if (!first) return this.fail('missing-element', `lacks "${wanted}"`);
    const [member, value] = first;
    if (member !== wanted && (member !== name || this.name === undefined)) {
      this.fail('unknown-element', `must hold "${wanted}", not ${quote(member)}`);
    }
    if (second) this.fail('unknown-element', `must hold nothing but one "${wanted}"`);
    if (!isEntry) return new JsonBody(value, this.modules, name);
    const [entry, other] = value.kind === 'array' ? value.items : [];
    if (entry && !other) return new JsonBody(entry, this.modules, name);
    return this.fail('invalid-value', `must have ${name} as an array of one entry`);
  }

  *fields(known: readonly string[], lists: readonly string[] = []): Work<Map<string, BodyNode[]>> {
    const fields = new Map<string, BodyNode[]>();
    for (const [name, value] of this.members) {
      if (!known.includes(name)) {
        throw new RpcError('unknown-element', unknownName(`member of ${this.name}`, name, known));
      }
      if (fields.has(name)) this.fail('bad-element', `has ${name} twice`);
      const items = !lists.includes(name) ? [value] : value.kind === 'array' ? value.items : undefined;
      const nodes: BodyNode[] = [];
      for (const item of items ?? this.fail('invalid-value', `must have ${name} as an array`)) {
        nodes.push(new JsonBody(item, this.modules, name));
        if (isPauseDue()) yield;
      }
      fields.set(name, nodes);
    }
    return fields;
  }

  text(): string {
    return this.json.kind === 'string' ? this.json.text : this.fail('invalid-value', 'must be a string');
  }

  edits(schema: InnerNode, options: ReadOptions): Work<EditDocument> {
    const inherited = this.name === undefined ? undefined : schema.module;
    return readStrictJson(this.json, this.modules, schema, inherited, options);
  }

  private get members(): readonly (readonly [string, JsonNode])[] {
    const { json } = this;
    return json.kind === 'object' ? json.members : this.fail('invalid-value', 'must be a JSON object');
  }

  private fail(tag: ErrorTag, problem: string): never {
    throw new RpcError(tag, `${this.name ?? 'the body'} ${problem}`, { line: this.json.line });
  }
}
