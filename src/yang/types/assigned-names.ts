import { quote } from '../../common/wording.js';
import type { Features } from '../features.js';
import { tolerate } from '../source/diagnostics.js';
import type { Statement } from '../source/statement.js';

export interface AssignedName {
  readonly name: string;
  readonly number: number;
  readonly enabled: boolean;
  readonly needsFeature: boolean;
}

const NUMBERING = {
  enum: { keyword: 'value', least: -(2 ** 31), most: 2 ** 31 - 1 },
  bit: { keyword: 'position', least: 0, most: 2 ** 32 - 1 },
};

/** Numbers the enums or bits of a type, or picks them from `base` (RFC 7950 sections 9.6.4 and 9.7.4). */
export function assignNames(
  type: Statement,
  kind: 'enum' | 'bit',
  features: Features,
  base?: readonly AssignedName[],
): readonly AssignedName[] {
  const statements = type.all(kind);
  if (statements.length === 0) return base ?? type.fail(`type ${type.argument} needs at least one ${kind}`);
  if (base && !type.isYang11) {
    tolerate(type, 'accepted', `restricting the ${kind}s of a type needs yang-version 1.1`);
  }
  const { keyword, least, most } = NUMBERING[kind];
  const names = new Set<string>();
  const numbers = new Set<number>();
  let highest: number | undefined;
  return statements.flatMap((statement) => {
    const name = statement.argument;
    const fail = (problem: string): never => statement.fail(`${kind} ${quote(name)} ${problem}`);
    const accept = (problem: string): void =>
      tolerate(statement, 'accepted', `${kind} ${quote(name)} ${problem}`);
    const inherited = base && (base.find((other) => other.name === name) ?? fail('is not in the base type'));
    const number = Number(statement.value(keyword) ?? inherited?.number ?? (highest ?? -1) + 1);
    if (inherited && inherited.number !== number) accept(`must keep its ${keyword} ${inherited.number}`);
    if (number < least || number > most) accept(`needs a ${keyword} in ${least}..${most}`);
    if (names.has(name)) {
      accept('is given twice');
      return [];
    }
    if (numbers.has(number)) accept(`repeats the ${keyword} ${number}`);
    names.add(name);
    numbers.add(number);
    highest = Math.max(highest ?? number, number);
    return {
      name,
      number,
      enabled: features.allow(statement) && inherited?.enabled !== false,
      needsFeature: statement.one('if-feature') !== undefined || inherited?.needsFeature === true,
    };
  });
}

export function enabledByName(names: readonly AssignedName[]): ReadonlyMap<string, AssignedName> {
  return new Map(names.filter(({ enabled }) => enabled).map((assigned) => [assigned.name, assigned]));
}
