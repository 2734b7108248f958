import { didYouMean, quote } from '../../common/wording.js';
import type { InstancePath, PathStep } from '../../yang/instance-path.js';
import { childrenOf, type DataNode, keyLeavesOf, type SchemaNode } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import { maskXPath } from '../../yang/secrets/mask-xpath.js';
import { describeRejection } from '../../yang/secrets/mask.js';
import { splitPrefix } from '../../yang/source/statement.js';
import { Rejection } from '../../yang/types/type.js';
import { hasNote } from '../../yang/types/value.js';
import { RpcError } from '../rpc-error.js';
import { type Dialect, findChild } from './dialect.js';
import { parseLoosely } from './read-json.js';
import { percentDecode } from './resource-path.js';

// Each space can match only one part of this expression. Otherwise a run of spaces would take cubic time.
const PREDICATE = /\[\s*([^=\]\s]+)\s*=(?:\s*'([^']*)'\s*|\s*"([^"]*)"\s*|\s*(?!\s)([^'"\]]*))\]/gy;
const STEP = new RegExp(String.raw`/([^/[\]]+)((?:${PREDICATE.source})*)`, 'gy');

/** Reads paths as people and REST clients write them: without prefixes, and with the dialect's aliases. */
export class LoosePaths {
  constructor(
    private readonly schema: Schema,
    private readonly dialect: Dialect,
  ) {}

  /** Reads `/list[key='value']/leaf` or `list/value/leaf`. The last step may be a list without keys. */
  parse(text: string): InstancePath {
    const path = text.startsWith('/') ? text : `/${text}`;
    return path.includes('[')
      ? this.fromPredicates(path)
      : this.fromSegments(path.replace(/\/$/, '').split('/').slice(1));
  }

  /** `list/key1,key2/leaf`, with each segment percent-encoded. */
  fromSegments(segments: readonly string[]): InstancePath {
    const path: PathStep[] = [];
    const rest = [...segments];
    for (let segment = rest.shift(); segment !== undefined; segment = rest.shift()) {
      const schema = this.child(path, percentDecode(segment, quote(segment)).trim());
      const { length } = keyLeavesOf(schema);
      const keys = length > 0 ? rest.shift() : undefined;
      const texts =
        keys === undefined
          ? []
          : (length > 1 ? keys.split(',') : [keys]).map((key) =>
              percentDecode(key, `a key of ${schema.name}`),
            );
      path.push({ schema, keys: keys === undefined ? [] : this.keys(path, schema, texts) });
    }
    return path;
  }

  /** `/list[key='value']/leaf`. */
  private fromPredicates(text: string): InstancePath {
    const steps = [...text.matchAll(STEP)];
    if (steps.map(([step]) => step).join('') !== text) {
      throw new RpcError(
        'invalid-value',
        `${quote(maskXPath(text, this.schema.root))} is not a path like /a/list[key='value']/b`,
      );
    }
    const path: PathStep[] = [];
    for (const [index, [, name = '', predicates = '']] of steps.entries()) {
      const schema = this.child(path, name);
      const given = [...predicates.matchAll(PREDICATE)];
      const values = new Map(given.map(([, key = '', ...texts]) => [splitPrefix(key)[1], texts.join('')]));
      const texts = keyLeavesOf(schema).flatMap(
        (leaf) => values.get(leaf === schema ? '.' : leaf.name) ?? [],
      );
      const isWholeList = given.length === 0 && index === steps.length - 1;
      path.push({ schema, keys: isWholeList ? [] : this.keys(path, schema, texts, given.length) });
    }
    return path;
  }

  private child(path: InstancePath, name: string): DataNode {
    const parent: SchemaNode = path.at(-1)?.schema ?? this.schema.root;
    const child = findChild(parent, name, this.dialect);
    if (child) return child;
    const children = childrenOf(parent);
    const namesakes = children
      .filter((each) => each.name === splitPrefix(name)[1])
      .map((each) => `${each.module.name}:${each.name}`);
    const hint =
      namesakes.length > 0
        ? `; write ${namesakes.join(' or ')}`
        : didYouMean(
            name,
            children.map((each) => each.name),
          );
    throw new RpcError(
      'unknown-element',
      `there is no ${quote(name)} ${parent.kind === 'root' ? 'at the top level' : `in ${parent.name}`}${hint}`,
      { path },
    );
  }

  private keys(
    path: InstancePath,
    node: DataNode,
    texts: readonly string[],
    givenCount = texts.length,
  ): string[] {
    const leaves = keyLeavesOf(node);
    const fail = (message: string): never => {
      throw new RpcError('invalid-value', message, { path: [...path, { schema: node, keys: [] }] });
    };
    if (texts.length !== leaves.length || givenCount !== leaves.length || texts.includes('')) {
      fail(
        leaves.length > 0
          ? `an entry of ${node.name} is named by its ${leaves.map(({ name }) => name).join(' and ')}`
          : `${node.name} has no keys`,
      );
    }
    return leaves.map((leaf, index) => {
      const text = texts[index] ?? '';
      // A key in a URL is canonical, so `010` names a union's string and not its number.
      const context = {
        ...this.schema.modules.jsonContext(leaf.module),
        isStored: !hasNote(text) && !leaf.type.hasPrefixes,
      };
      const value = parseLoosely(leaf, text, this.schema.modules, this.dialect, context);
      return value instanceof Rejection ? fail(describeRejection(leaf, texts[index] ?? '', value)) : value;
    });
  }
}
