import { quote } from '../../common/wording.js';
import { type Draft, findDraft } from './draft.js';

/** RFC 7950 section 6.2.1: siblings have distinct names, through any choices and cases between them. */
export function checkNames(
  drafts: readonly Draft[],
  seen: Map<string, Draft> = new Map<string, Draft>(),
): void {
  for (const draft of drafts) {
    claimName(draft, seen);
    if (draft.keyword !== 'choice') continue;
    const cases = new Map<string, Draft>();
    for (const branch of draft.children) {
      claimName(branch, cases);
      checkNames(branch.children, seen);
    }
  }
}

function claimName(draft: Draft, seen: Map<string, Draft>): void {
  const name = `${draft.module.name}:${draft.name}`;
  const other = seen.get(name);
  if (other) draft.fail(`has the name of the ${other.keyword} at ${other.statement.location}`);
  seen.set(name, draft);
}

/** RFC 7950 sections 7.6.4, 7.7.4 and 7.9.3. */
export function checkProperties(draft: Draft): void {
  if (draft.one('default') && draft.isMandatory) draft.fail('is mandatory, so it cannot have a default');
}

/** Checks a choice and gives its default case (RFC 7950 section 7.9.3). */
export function checkChoice(choice: Draft): Draft | undefined {
  const statement = choice.one('default');
  if (!statement) return undefined;
  const found = findDraft(choice.children, statement.argument, statement, choice.module);
  if (found?.parent !== choice) {
    statement.fail(`choice ${choice.name} has no case ${quote(statement.argument)}`);
  }
  found?.children.find((child) => child.isMandatory)?.fail('is mandatory, so it cannot be in a default case');
  return found;
}

/** Checks the keys of a list and gives them in key order (RFC 7950 section 7.8.2). */
export function keysOf(list: Draft, isConfig: boolean): Draft[] {
  const statement = list.one('key');
  if (!statement) return isConfig ? list.fail('is configuration, so it needs a key') : [];
  const keys: Draft[] = [];
  for (const name of statement.argument.trim().split(/\s+/)) {
    const key = findDraft(list.children, name, statement, list.module);
    if (key?.keyword !== 'leaf') return statement.fail(`key ${quote(name)} is no leaf of list ${list.name}`);
    if (keys.includes(key)) statement.fail(`key ${quote(name)} is given twice`);
    if (!key.enabled) key.fail('is a key, so a feature or deviation cannot remove it');
    if (key.statement.isYang11 && (key.one('when') ?? key.one('if-feature') ?? key.inheritedWhens[0])) {
      key.fail('is a key, so it cannot have a when or an if-feature');
    }
    keys.push(key);
  }
  return keys;
}
