import { getOrCreate } from '../../common/collections.js';
import { childrenOf, isTyped, type TypedNode } from '../../yang/nodes.js';
import { isSecret } from '../../yang/secrets/secret-nodes.js';
import { splitPrefix } from '../../yang/source/statement.js';
import type { Cursor } from '../tree/cursor.js';
import type { Random } from './random.js';

const MOST_KEPT = 200;

/**
 * Values that a configuration has already. A device has rules that its modules do not state, such as that
 * `port-id` names a port, and what it has accepted is the best guess at them.
 */
export class BorrowedValues {
  private readonly byNode = new Map<TypedNode, Set<string>>();
  private readonly pools = new Map<TypedNode, string[][]>();

  constructor(root: Cursor) {
    this.collect(root);
  }

  /** A value taken from a similar leaf. The caller must check it against the type of `node`. */
  pick(node: TypedNode, random: Random): string | undefined {
    const pools = getOrCreate(this.pools, node, () => this.poolsFor(node));
    if (pools.length === 0) return undefined;
    const text = random.pick(random.pick(pools));
    // The neighbour of an address is likely to be free, and in the same subnet.
    const isAddress = /[.:]\d+$/.test(text);
    return isAddress && random.below(2) === 0
      ? text.replace(/\d+$/, (last) => `${Number(last) + 1 + random.below(9)}`)
      : text;
  }

  private poolsFor(node: TypedNode): string[][] {
    const similarities = [
      (other: TypedNode): boolean => other === node,
      (other: TypedNode): boolean =>
        other !== node && namesOf(other).some((name) => namesOf(node).includes(name)),
      (other: TypedNode): boolean => typedefOf(node) !== undefined && typedefOf(other) === typedefOf(node),
    ];
    const pools = similarities
      .map((isSimilar) => [
        ...new Set([...this.byNode].flatMap(([other, values]) => (isSimilar(other) ? [...values] : []))),
      ])
      .filter(({ length }) => length > 0);
    // The pools go from most to least similar. All but the last are listed twice, so they are picked more
    // often.
    return [...pools, ...pools.slice(0, -1)];
  }

  private collect(cursor: Cursor): void {
    const { schema, value } = cursor;
    if (value !== undefined && isTyped(schema) && !isSecret(schema)) {
      const values = getOrCreate(this.byNode, schema, () => new Set<string>());
      if (values.size < MOST_KEPT) values.add(value);
    }
    for (const child of childrenOf(schema)) for (const each of cursor.stored(child)) this.collect(each);
  }
}

/** The key `id` of a list `port` is what other leaves call `port-id` or `port`. */
function namesOf(node: TypedNode): string[] {
  const { name, parent } = node;
  if (node.kind !== 'leaf' || !node.isKey || parent.kind !== 'list') return [name];
  return [`${parent.name}-${name}`, parent.name, ...(name.includes('-') ? [name] : [])];
}

function typedefOf({ statement, type }: TypedNode): string | undefined {
  const [, name] = splitPrefix(statement.value('type') ?? '');
  return name === type.builtIn ? undefined : name;
}
