import { getOrCreate } from '../../common/collections.js';
import { defer } from '../../common/deferral.js';
import { quote } from '../../common/wording.js';
import type { NameTest } from '../../xpath/ast.js';
import { chargeForNodes, chargeForText, ifShort, xpathBudget } from '../../xpath/budget.js';
import { type Environment, evaluate } from '../../xpath/evaluator.js';
import type { Call } from '../../xpath/functions.js';
import { toNodeSet } from '../../xpath/node.js';
import { evaluateWithPauses } from '../../xpath/pausing-evaluator.js';
import { toBoolean, type Value } from '../../xpath/values.js';
import type { Condition } from '../../yang/condition.js';
import { comparesAsStored } from '../../yang/dependencies.js';
import type { Identity } from '../../yang/identities.js';
import { formatUnmaskedPath } from '../../yang/instance-path.js';
import { type DataNode, isInner, isTyped, type SchemaNode, type TypedNode } from '../../yang/nodes.js';
import type { Module } from '../../yang/source/module.js';
import { splitPrefix } from '../../yang/source/statement.js';
import { BitsType } from '../../yang/types/bits.js';
import { EnumerationType } from '../../yang/types/enumeration.js';
import { compilePattern, type Matcher } from '../../yang/types/pattern.js';
import type { YangType } from '../../yang/types/type.js';
import { alternativeFor } from '../../yang/types/union.js';
import { candidates, referents } from '../indexes/search.js';
import { RpcError } from '../rpc-error.js';
import type { Cursor } from '../tree/cursor.js';
import { metered, meteredWithPauses } from './metered.js';

/** What the prefixes of an expression mean. */
export interface Prefixes {
  readonly prefixes: ReadonlyMap<string, Module>;
  /** The module of an identity that is written without a prefix. */
  readonly module: Module | undefined;
}

/** A condition that takes long to evaluate is deferred. */
export function holds(condition: Condition, context: Cursor): boolean {
  const { expression, statement, unit, module } = condition;
  const environment = new YangEnvironment(context, unit, module.namespace);
  const describe = (): string => `the ${statement.keyword} ${quote(statement.argument)}`;
  const value = metered(context, describe, () => ifShort(() => evaluate(expression, context, environment)));
  if (value !== undefined) return toBoolean(value);
  const { view, path } = context;
  const work = meteredWithPauses(context, describe, evaluateWithPauses(expression, context, environment));
  return toBoolean(
    defer(
      [condition, context.ancestorAt(0).data, formatUnmaskedPath(path)],
      view.withCurrentReplacements(work),
    ),
  );
}

const patterns = new Map<string, Matcher>();
const MOST_PATTERN_TEXT_KEPT = 100_000;
/** The XPath steps charged for each character of a `re-match()` pattern, since each may need its own RegExp. */
const STEPS_TO_COMPILE = 50;
let patternTextKept = 0;

/** XPath as YANG uses it (RFC 7950 sections 6.4.1 and 10). */
export class YangEnvironment implements Environment<Cursor> {
  constructor(
    private readonly current: Cursor,
    private readonly names: Prefixes,
    readonly defaultNamespace: string | undefined,
  ) {}

  stringValue(node: Cursor): string {
    const { value } = node;
    if (value === undefined) {
      return chargeForNodes(node.children())
        .map((child) => this.stringValue(child))
        .join('');
    }
    const identity = identityOf(node);
    return chargeForText(identity ? this.spell(identity) : value);
  }

  /** Many modules compare an identityref with a name that has no prefix. */
  respell(node: Cursor, text: string): string {
    const identity = identityOf(node) && this.findIdentity(text, node);
    return identity ? this.spell(identity) : text;
  }

  call(name: string, call: Call<Cursor>): Value<Cursor> {
    if (name === 'current') return [this.current];
    if (name === 're-match') return matcherFor(call.string(1))(call.string(0));
    const nodes = call.nodes(0);
    const [first] = nodes;
    if (name === 'deref') {
      return first ? chargeForNodes(toNodeSet(dereference(first))) : [];
    }
    const type = first && finalType(first);
    const value = first?.value ?? '';
    if (name === 'enum-value') {
      return (type instanceof EnumerationType ? type.enums.get(value)?.number : NaN) ?? NaN;
    }
    if (name === 'bit-is-set') return type instanceof BitsType && value.split(' ').includes(call.string(1));
    return nodes.some((node) => {
      const identity = identityOf(node);
      const base = identity && this.findIdentity(call.string(1), node);
      if (!identity || !base) return false;
      return identity.bases.has(base.id) || (name === 'derived-from-or-self' && identity === base);
    });
  }

  lookUp(
    parent: Cursor,
    listName: NameTest,
    keyName: NameTest,
    value: string,
  ): readonly Cursor[] | undefined {
    const list = this.onlyChild(parent.schema, listName);
    const leaf = list?.kind === 'list' ? this.onlyChild(list, keyName) : undefined;
    return list && leaf && comparesAsStored(leaf) && this.isIndexed(leaf)
      ? toNodeSet([...candidates(parent, list, [{ leaf, value }])])
      : undefined;
  }

  /** Whether the string-value of a leaf is the value that an index has it under. */
  protected isIndexed(_leaf: TypedNode): boolean {
    return true;
  }

  private onlyChild(parent: SchemaNode, test: NameTest): DataNode | undefined {
    if (!isInner(parent) || test.name === undefined) return undefined;
    const namespace = test.namespace ?? this.defaultNamespace;
    if (namespace !== undefined) return parent.content.child(namespace, test.name);
    const [only, second] = parent.content.named(test.name);
    return second ? undefined : only;
  }

  /** RFC 7950 section 9.10.3: with the prefix that the expression has for the identity's module. */
  private spell({ module, name, id }: Identity): string {
    for (const [prefix, known] of this.names.prefixes) {
      if (known.name === module.name) return `${prefix}:${name}`;
    }
    return id;
  }

  private findIdentity(text: string, node: Cursor): Identity | undefined {
    const [prefix, name] = splitPrefix(text);
    const module =
      prefix === '' ? (this.names.module ?? identityOf(node)?.module) : this.names.prefixes.get(prefix);
    return module && node.view.schema.identities.find(`${module.name}:${name}`);
  }
}

function dereference(cursor: Cursor): Cursor[] {
  const { schema, data } = cursor;
  return typeof data === 'string' && isTyped(schema)
    ? referents(cursor, alternativeFor(schema.type, data))
    : [];
}

function finalType({ schema, data }: Cursor): YangType | undefined {
  return typeof data === 'string' && isTyped(schema) ? schema.type.memberFor(data) : undefined;
}

function identityOf(node: Cursor): Identity | undefined {
  const { value } = node;
  if (!value?.includes(':') || finalType(node)?.builtIn !== 'identityref') return undefined;
  return node.view.schema.identities.find(value);
}

function matcherFor(pattern: string): Matcher {
  return getOrCreate(patterns, pattern, () => {
    xpathBudget.spend(STEPS_TO_COMPILE * pattern.length);
    if ((patternTextKept += pattern.length) > MOST_PATTERN_TEXT_KEPT) {
      patterns.clear();
      patternTextKept = pattern.length;
    }
    const matcher = compilePattern(pattern, { countsAll: true });
    if (matcher) return matcher;
    throw new RpcError(
      'operation-failed',
      `re-match() was given ${quote(pattern)}, which is not a regular expression`,
    );
  });
}
