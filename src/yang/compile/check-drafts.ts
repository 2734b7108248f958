import { getOrCreate } from '../../common/collections.js';
import { quote } from '../../common/wording.js';
import { type Diagnostics, tolerate } from '../source/diagnostics.js';
import { unitOf } from '../source/module.js';
import { checkStatus } from '../source/status.js';
import { findDraft, type SchemaDraft } from './draft.js';

/** RFC 7950 section 6.2.1: siblings have distinct names, through any choices and cases between them. */
export function checkUniqueNames(drafts: readonly SchemaDraft[], diagnostics: Diagnostics): void {
  const names = new Set(drafts.map(({ name }) => name));
  if (names.size === drafts.length && drafts.every(({ keyword }) => keyword !== 'choice')) return;
  const claim = (draft: SchemaDraft, seen: Map<string, SchemaDraft[]>): void => {
    const others = getOrCreate(seen, `${draft.module.name}:${draft.name}`, () => []);
    for (const other of others) {
      const problem = `has the name of the ${other.keyword} at ${other.statement.location}`;
      // A choice never shows in data, so it can share its name with a node at another level without harm.
      if (draft.parent === other.parent || ![draft.keyword, other.keyword].includes('choice')) {
        draft.tolerate('node', problem);
        if (other.enabled) draft.enabled = false;
      } else diagnostics.warn(draft.statement, `${draft.keyword} ${draft.name} ${problem}`);
    }
    others.push(draft);
  };
  const siblings = new Map<string, SchemaDraft[]>();
  const visit = (draft: SchemaDraft): void => {
    claim(draft, siblings);
    const cases = new Map<string, SchemaDraft[]>();
    for (const branch of draft.keyword === 'choice' ? draft.children : []) {
      claim(branch, cases);
      branch.children.forEach(visit);
    }
  };
  drafts.forEach(visit);
}

/** RFC 7950 sections 7.6.4, 7.7.4 and 7.9.3. */
export function checkProperties(draft: SchemaDraft, diagnostics: Diagnostics): void {
  if (!draft.one('default')) return;
  if (draft.isMandatory) {
    draft.tolerate('accepted', 'is mandatory, so it cannot have a default');
    // A device fills in the default, so it never misses the node.
    draft.replace('mandatory', []);
    draft.replace('min-elements', []);
  }
  if (draft.all('default').length > Number(draft.value('max-elements'))) {
    diagnostics.warn(draft.statement, `leaf-list ${draft.name} has more defaults than its max-elements`);
  }
}

/** Checks a choice and gives its default case (RFC 7950 section 7.9.3). */
export function checkChoice(choice: SchemaDraft): SchemaDraft | undefined {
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
export function keysOf(list: SchemaDraft, isConfig: boolean): SchemaDraft[] {
  const statement = list.one('key');
  if (!statement) return isConfig ? list.fail('is configuration, so it needs a key') : [];
  const keys: SchemaDraft[] = [];
  for (const name of statement.argument.trim().split(/\s+/)) {
    const key = findDraft(list.children, name, statement, list.module);
    if (key?.keyword !== 'leaf') {
      return statement.fail(`key ${quote(name)} is not a leaf of list ${list.name}`);
    }
    if (keys.includes(key)) {
      tolerate(statement, 'accepted', `key ${quote(name)} is given twice`);
      continue;
    }
    if (key.isAugmentation) {
      tolerate(statement, 'accepted', `key ${quote(name)} must be defined in its list, not by an augment`);
    }
    if (unitOf(key.statement).module === unitOf(statement).module) {
      checkStatus(statement, list.status, key.statement, key.status);
    }
    if (!key.enabled) {
      key.tolerate('accepted', 'is a key, so a feature or deviation cannot remove it');
      key.enabled = true;
    }
    if (key.statement.isYang11 && (key.one('when') ?? key.one('if-feature') ?? key.inheritedWhens[0])) {
      key.tolerate('accepted', 'is a key, so it cannot have a when or an if-feature');
      key.replace('when', []);
      key.inheritedWhens = [];
    }
    if (isConfig && key.value('config') === 'false') {
      key.tolerate('accepted', 'is a key, so it must have the config of its list', 'ned');
      key.replace('config', []);
    }
    keys.push(key);
  }
  return keys;
}
