import type { TypedNode } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import { BinaryType } from '../../yang/types/binary.js';
import { BitsType } from '../../yang/types/bits.js';
import { EnumerationType } from '../../yang/types/enumeration.js';
import { IdentityrefType } from '../../yang/types/identityref.js';
import type { Intervals } from '../../yang/types/intervals.js';
import { LeafrefType } from '../../yang/types/leafref.js';
import { NumberType } from '../../yang/types/number.js';
import { StringType } from '../../yang/types/string.js';
import { Rejection, type YangType } from '../../yang/types/type.js';
import { UnionType } from '../../yang/types/union.js';
import { instancesBelow } from '../indexes/search.js';
import type { Cursor } from '../tree/cursor.js';
import { samplePattern } from './pattern-sample.js';
import type { Random } from './random.js';

/**
 * A canonical value for a leaf, or undefined if this attempt found none. `near` is the nearest ancestor
 * that exists, from which the targets of a leafref are looked for.
 */
export function generateValue(node: TypedNode, near: Cursor, random: Random): string | undefined {
  const { canonical } = near.view.schema.modules;
  const textsFor = (type: YangType): string[] => {
    if (type instanceof UnionType) return textsFor(random.pick(type.types));
    if (!(type instanceof LeafrefType)) return candidatesFor(type, node.name, random);
    const { depth, target } = type.path;
    const targets = depth > near.depth ? [] : instancesBelow(near.ancestorAt(depth), target);
    if (targets.length > 0) return [random.pick(targets).value ?? ''];
    return type.requiresInstance ? [] : textsFor(target.type);
  };
  for (const text of textsFor(node.type)) {
    const value = node.type.parse(text, canonical);
    if (!(value instanceof Rejection)) return value;
  }
  return undefined;
}

/** Like `generateValue`, but from the type alone. The target of a leafref may not exist yet. */
export function inventValue(node: TypedNode, { modules }: Schema, random: Random): string | undefined {
  return candidatesFor(random.pick(node.type.members()), node.name, random)
    .map((text) => node.type.parse(text, modules.canonical))
    .find((value) => typeof value === 'string');
}

function candidatesFor(type: YangType, name: string, random: Random): string[] {
  const oneOf = (names: Iterable<string>): string[] => {
    const all = [...names];
    return all.length > 0 ? [random.pick(all)] : [];
  };
  if (type instanceof NumberType) return [type.format(within(type.range, 4000, random))];
  if (type instanceof EnumerationType) return oneOf(type.enums.keys());
  if (type instanceof BitsType) return oneOf(type.bits.keys());
  if (type instanceof IdentityrefType) return oneOf(type.allowed.keys());
  if (type instanceof BinaryType) {
    return [
      Buffer.from(random.hex(2 * Math.min(4096, Number(within(type.lengths, 8, random)))), 'hex').toString(
        'base64',
      ),
    ];
  }
  if (!(type instanceof StringType)) return type.builtIn === 'boolean' ? oneOf(['true', 'false']) : [''];
  const patterns = type.patterns.filter(({ inverted }) => !inverted).reverse();
  return [
    ...familiarTexts(name, random),
    random.hex(Math.min(4096, Number(within(type.lengths, 12, random)))),
    ...patterns.flatMap(({ statement }) => [1, 2, 3].map(() => samplePattern(statement.argument, random))),
  ];
}

/** What an engineer would expect to see, with addresses from the documentation ranges. */
function familiarTexts(name: string, random: Random): string[] {
  const host = 128 + random.below(127);
  const uuid = [8, 4, 3, 3, 12].map((length) => random.hex(length));
  return [
    `${name}-${random.below(10_000)}`,
    `192.0.2.${host}`,
    `192.0.2.${host}/30`,
    `2001:db8::${random.hex(4)}`,
    `2001:db8:${random.hex(4)}::/64`,
    `00:00:5e:00:53:${random.hex(2)}`,
    `${uuid[0]}-${uuid[1]}-4${uuid[2]}-8${uuid[3]}-${uuid[4]}`,
    new Date(Date.UTC(2020, 0, 1 + random.below(2000))).toISOString(),
  ];
}

/** A number near the start of the range, and above zero where the range allows. */
function within({ parts }: Intervals, span: number, random: Random): bigint {
  const [least, most] = random.pick(parts);
  const start = least < 1n && most >= 1n ? 1n : least;
  return start + BigInt(random.below(Math.min(span, Number(most - start) + 1)));
}
