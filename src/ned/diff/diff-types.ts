import { schemaPathOf } from '../../yang/nodes.js';
import type { AssignedName } from '../../yang/types/assigned-names.js';
import { BinaryType } from '../../yang/types/binary.js';
import { BitsType } from '../../yang/types/bits.js';
import { EnumerationType } from '../../yang/types/enumeration.js';
import { IdentityrefType } from '../../yang/types/identityref.js';
import type { Intervals } from '../../yang/types/intervals.js';
import { LeafrefType } from '../../yang/types/leafref.js';
import { NumberType } from '../../yang/types/number.js';
import { StringType } from '../../yang/types/string.js';
import type { YangType } from '../../yang/types/type.js';
import { UnionType } from '../../yang/types/union.js';
import { joined, patternName } from '../type-descriptions.js';
import {
  breaking,
  compareConstraints,
  compareValue,
  compatible,
  type Difference,
  missingFrom,
} from './change.js';
import { withModuleNames } from './statements.js';

/** Compares the values that two types allow. The typedefs that they came through do not count. */
export function diffTypes(was: YangType, is: YangType): Difference[] {
  if (was.builtIn !== is.builtIn) return compareValue('type', was.builtIn, is.builtIn);
  if (was instanceof NumberType && is instanceof NumberType) {
    return was.fractionDigits === is.fractionDigits
      ? diffIntervals('range', was.range, is.range, (bound) => was.format(bound))
      : compareValue('fraction-digits', was.fractionDigits, is.fractionDigits);
  }
  if (was instanceof StringType && is instanceof StringType) {
    return [
      ...diffIntervals('length', was.lengths, is.lengths, formatLength),
      ...compareConstraints('pattern', patternsOf(was), patternsOf(is)),
    ];
  }
  if (was instanceof BinaryType && is instanceof BinaryType) {
    return diffIntervals('length', was.lengths, is.lengths, formatLength);
  }
  if (was instanceof EnumerationType && is instanceof EnumerationType) {
    return diffNames('enum', 'value', was.declared, is.declared);
  }
  if (was instanceof BitsType && is instanceof BitsType) {
    return diffNames('bit', 'position', was.declared, is.declared);
  }
  if (was instanceof IdentityrefType && is instanceof IdentityrefType) {
    return [
      ...missingFrom(is.bases, was.bases).map((base) => compatible(`base ${base} is removed`)),
      ...missingFrom(was.bases, is.bases).map((base) => breaking(`base ${base} is added`)),
    ];
  }
  if (was instanceof UnionType && is instanceof UnionType) return diffUnions(was, is);
  return [
    ...(was instanceof LeafrefType && is instanceof LeafrefType
      ? compareValue('path', pathOf(was), pathOf(is))
      : []),
    ...compareValue('require-instance', was.requiresInstance, is.requiresInstance),
  ];
}

const formatLength = (bound: bigint): string => (bound === 2n ** 64n - 1n ? 'max' : `${bound}`);

function diffIntervals(
  keyword: string,
  before: Intervals,
  after: Intervals,
  format: (bound: bigint) => string,
): Difference[] {
  const [was, is] = [joined(before), joined(after)];
  const expands = was.parts.every(([least, most]) =>
    is.parts.some(([start, end]) => start <= least && most <= end),
  );
  return compareValue(keyword, was.describe(format), is.describe(format), expands);
}

function patternsOf({ patterns }: StringType): Map<string, string> {
  const names = patterns.map(
    ({ statement, inverted }) => patternName(statement) + (inverted ? ' (inverted)' : ''),
  );
  return new Map(names.map((name) => [name, name]));
}

function diffNames(
  keyword: string,
  numberName: string,
  was: readonly AssignedName[],
  is: readonly AssignedName[],
): Difference[] {
  const added = new Map(is.map((each) => [each.name, each]));
  const differences = was.flatMap(({ name, number, needsFeature }) => {
    const next = added.get(name);
    added.delete(name);
    if (!next) return breaking(`${keyword} ${name} is removed`);
    const feature = needsFeature
      ? compatible(`${keyword} ${name} no longer has an if-feature`)
      : breaking(`${keyword} ${name} gets an if-feature`);
    return [
      ...compareValue(`the ${numberName} of ${keyword} ${name}`, number, next.number),
      ...(needsFeature === next.needsFeature ? [] : [feature]),
    ];
  });
  return [...differences, ...[...added.keys()].map((name) => compatible(`${keyword} ${name} is added`))];
}

function diffUnions(was: UnionType, is: UnionType): Difference[] {
  const membersOf = ({ types }: UnionType): string =>
    `union of ${types.map(({ builtIn }) => builtIn).join(', ')}`;
  if (membersOf(was) !== membersOf(is)) return compareValue('type', membersOf(was), membersOf(is));
  return was.types.flatMap((member, index) =>
    diffTypes(member, is.types[index] ?? member).map((difference) => ({
      ...difference,
      message: `in member ${index + 1} of the union, ${difference.message}`,
    })),
  );
}

/** In a typedef or a grouping, a path has no target yet, so its text has to do. */
function pathOf(type: LeafrefType): string {
  const { statement } = type;
  if (!type.isResolved) return withModuleNames(statement.argument, statement).replace(/\s+/g, '');
  const { target, predicates } = type.path;
  const conditions = predicates.map(({ key, route }) => `[${key.name} = ${schemaPathOf(route.target)}]`);
  return schemaPathOf(target) + conditions.sort().join('');
}
