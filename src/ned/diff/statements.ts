import { isBuiltInType } from '../../yang/compile/types.js';
import { findDefinition } from '../../yang/source/definitions.js';
import { unitOf } from '../../yang/source/module.js';
import { splitPrefix, type Statement, YangError } from '../../yang/source/statement.js';
import { type Status, STATUSES } from '../../yang/source/status.js';
import { breaking, compareValue, compatible, type Difference, missingFrom } from './change.js';

const PREFIX = /(?<![\w.:-])([A-Za-z_][\w.-]*):(?=[A-Za-z_])/g;

/** Gives undefined where `read` meets an invalid statement, which lenient loading has let through. */
export function unlessInvalid<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof YangError) return undefined;
    throw error;
  }
}

/** `text` with a module's name in place of each prefix, and none for the statement's own module. */
export function withModuleNames(text: string, statement: Statement): string {
  const { prefixes, module: own } = unitOf(statement);
  return text.replace(PREFIX, (whole, prefix: string) => {
    const module = prefixes.get(prefix);
    return module === own ? '' : module ? `${module.name}:` : whole;
  });
}

/** The argument of an `if-feature` or a `base`, with each name as `module:name`. */
export function qualifiedArgument(statement: Statement): string {
  const { prefixes, module: own } = unitOf(statement);
  return statement.argument.replace(/\s+/g, ' ').replace(/[^\s()]+/g, (word) => {
    if (['and', 'or', 'not'].includes(word)) return word;
    const [prefix, name] = splitPrefix(word);
    return `${(prefixes.get(prefix) ?? own).name}:${name}`;
  });
}

/** Whether two statements are the same but for layout, quoting and comments. */
export function isSameStatement(a: Statement, b: Statement | undefined): boolean {
  return (
    a.keyword === b?.keyword &&
    wordsOf(a) === wordsOf(b) &&
    a.children.length === b.children.length &&
    a.children.every((child, index) => isSameStatement(child, b.children[index]))
  );
}

function wordsOf(statement: Statement | undefined): string | undefined {
  const isProse = ['description', 'reference', 'contact', 'organization'].includes(statement?.keyword ?? '');
  return isProse ? statement?.argument.trim().replace(/\s+/g, ' ') : statement?.argument;
}

const find = (statements: readonly Statement[], keyword: string): Statement | undefined =>
  statements.find((each) => each.keyword === keyword);

/** Compares what documents a definition or a node, given the substatements of each version. */
export function compareDocumentation(was: readonly Statement[], is: readonly Statement[]): Difference[] {
  const [oldUnits, newUnits] = [unitsIn(was), unitsIn(is)];
  return [
    ...compareValue('units', oldUnits, newUnits, oldUnits === undefined),
    ...['description', 'reference', 'organization', 'contact']
      .filter((keyword) => wordsOf(find(was, keyword)) !== wordsOf(find(is, keyword)))
      .map((keyword) => compatible(`its ${keyword} changes`)),
  ];
}

/** Its own units, or those of the nearest typedef that has any. */
function unitsIn(substatements: readonly Statement[], seen: readonly Statement[] = []): string | undefined {
  const [units, type] = [find(substatements, 'units'), find(substatements, 'type')];
  if (units || !type || isBuiltInType(type.argument)) return units?.argument;
  if (unitOf(type).prefixes.get(splitPrefix(type.argument)[0])?.isPlaceholder) return undefined;
  const typedef = unlessInvalid(() => findDefinition('typedef', type));
  return typedef && !seen.includes(typedef) ? unitsIn(typedef.children, [...seen, typedef]) : undefined;
}

export function compareStatus(was: Status, is: Status): Difference[] {
  return compareValue('status', STATUSES[was], STATUSES[is], is > was);
}

export function compareIfFeatures(
  before: readonly Statement[],
  after: readonly Statement[],
  isMandatory = false,
): Difference[] {
  const [was, is] = [new Set(before.map(qualifiedArgument)), new Set(after.map(qualifiedArgument))];
  return [
    ...missingFrom(is, was).map((feature) =>
      isMandatory
        ? breaking(`if-feature ${feature} is removed from a mandatory node`)
        : compatible(`if-feature ${feature} is removed`),
    ),
    ...missingFrom(was, is).map((feature) => breaking(`if-feature ${feature} is added`)),
  ];
}
