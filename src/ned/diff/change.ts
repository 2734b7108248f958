/**
 * Whether RFC 7950 section 11 allows a change. It is `undecided` where that depends on what an expression or a
 * pattern means, which a person has to judge.
 */
export type Compatibility = 'breaking' | 'undecided' | 'compatible';

export interface Difference {
  readonly compatibility: Compatibility;
  readonly message: string;
}

/** One way in which a newer set of modules differs from an older one. */
export interface ModelChange extends Difference {
  readonly module: string;
  /** A module, a definition such as `typedef m:percent`, or the path of a node. */
  readonly subject: string;
}

export const breaking = (message: string): Difference => ({ compatibility: 'breaking', message });
export const undecided = (message: string): Difference => ({ compatibility: 'undecided', message });
export const compatible = (message: string): Difference => ({ compatibility: 'compatible', message });

export function changesOf(
  module: string,
  subject: string,
  differences: readonly Difference[],
): ModelChange[] {
  return differences.map(({ compatibility, message }) => ({ compatibility, module, subject, message }));
}

/** Compares a property that has one value or none. Unless `isAllowed`, a change of it is breaking. */
export function compareValue(
  name: string,
  was: string | number | boolean | undefined,
  is: typeof was,
  isAllowed = false,
): Difference[] {
  if (was === is) return [];
  const verdict = isAllowed ? compatible : breaking;
  if (was === undefined) return [verdict(`${name} ${is} is added`)];
  return [verdict(is === undefined ? `${name} ${was} is removed` : `${name} changes from ${was} to ${is}`)];
}

export function missingFrom<T>(others: Iterable<T>, items: Iterable<T>): T[] {
  const known = new Set(others);
  return [...items].filter((item) => !known.has(item));
}

/**
 * Compares constraints that may be removed or relaxed, but not added: `must`, `when` and `pattern`. Each map
 * leads from what identifies a constraint to its text.
 */
export function compareConstraints(
  keyword: string,
  was: ReadonlyMap<string, string>,
  is: ReadonlyMap<string, string>,
): Difference[] {
  const onlyIn = (own: typeof was, other: typeof was): string[] =>
    [...own].flatMap(([key, text]) => (other.has(key) ? [] : text));
  const [removed, added] = [onlyIn(was, is), onlyIn(is, was)];
  if (removed.length > 0 && added.length > 0) {
    const [from, to] = [removed.join(' and '), added.join(' and ')];
    return [
      undecided(
        `${keyword} changes from ${from} to ${to}, which is allowed only if it accepts all that it did`,
      ),
    ];
  }
  return [
    ...removed.map((text) => compatible(`${keyword} ${text} is removed`)),
    ...added.map((text) => breaking(`${keyword} ${text} is added`)),
  ];
}
