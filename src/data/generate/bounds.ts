import type { TypedNode } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import { BinaryType } from '../../yang/types/binary.js';
import { EnumerationType } from '../../yang/types/enumeration.js';
import type { Intervals } from '../../yang/types/intervals.js';
import { LeafrefType } from '../../yang/types/leafref.js';
import { NumberType } from '../../yang/types/number.js';
import { StringType } from '../../yang/types/string.js';
import type { YangType } from '../../yang/types/type.js';
import { alternativesOf } from '../../yang/types/union.js';

/** A value at an end of what a type allows. */
export interface Bound {
  readonly value: string;
  /** Describes it without the value, which may be long or a secret. */
  readonly text: string;
}

/** A `length` beyond this stands for "no limit", and is not tried. */
const LONGEST = 65_535n;

/**
 * The ends of each range and `length` of a node's type, and its first and last enum. A leafref has none of its
 * own. `sample` is a valid value, which helps to make a text of a given length that also matches a pattern.
 */
export function boundsOf({ type }: TypedNode, sample: string, { modules }: Schema): Bound[] {
  const bounds = alternativesOf(type)
    .filter((member) => !(member instanceof LeafrefType))
    .flatMap((member) =>
      candidatesOf(member, sample).flatMap(({ texts, text }) => {
        const fitting = texts.find((each) => typeof member.parse(each, modules.canonical) === 'string');
        const value = fitting === undefined ? undefined : type.parse(fitting, modules.canonical);
        return typeof value === 'string' ? { value, text } : [];
      }),
    );
  return [...new Map(bounds.map((bound) => [bound.value, bound])).values()];
}

function candidatesOf(type: YangType, sample: string): { texts: string[]; text: string }[] {
  if (type instanceof NumberType) {
    return type.range.parts.flat().map((end) => ({ texts: [type.format(end)], text: type.format(end) }));
  }
  if (type instanceof EnumerationType) {
    const names = [...type.enums.keys()];
    return [...names.slice(0, 1), ...names.slice(-1)].map((name) => ({
      texts: [name],
      text: `enum ${name}`,
    }));
  }
  if (!(type instanceof StringType || type instanceof BinaryType)) return [];
  return statedLengths(type.lengths).map((length) => ({
    texts:
      type instanceof BinaryType
        ? [Buffer.alloc(length, 'a').toString('base64')]
        : textsOfLength(length, sample),
    text: `a value of length ${length}`,
  }));
}

function statedLengths({ parts, statement }: Intervals): number[] {
  return statement ? parts.flat().flatMap((end) => (end <= LONGEST ? Number(end) : [])) : [];
}

function textsOfLength(length: number, sample: string): string[] {
  const start = Array.from(sample).slice(0, length);
  const fillers = ['a', '1', 'A', start.at(-1) ?? 'a'];
  // A dotted name limits the length of each of its labels.
  const labels = 'a'.padStart(length, 'aaaaaaa.').slice(0, length);
  return [
    ...fillers.map((filler) => start.join('') + filler.repeat(length - start.length)),
    ...fillers.map((filler) => filler.repeat(length)),
    labels,
  ];
}
