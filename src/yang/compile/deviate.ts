import { quote } from '../../common/wording.js';
import { tolerate } from '../source/diagnostics.js';
import { GRAMMAR } from '../source/grammar.js';
import type { Statement } from '../source/statement.js';
import type { SchemaDraft } from './draft.js';
import { checkCanHave } from './expand.js';

/** These properties have a default, so `deviate replace` works even where they are not written. */
const IMPLIED = ['config', 'mandatory', 'min-elements', 'max-elements'];

const PROPERTIES: Readonly<Record<string, readonly string[]>> = {
  add: ['units', 'must', 'unique', 'default', ...IMPLIED],
  replace: ['type', 'units', 'default', ...IMPLIED],
  delete: ['units', 'must', 'unique', 'default'],
};

/** RFC 7950 section 7.20.3. */
export function applyDeviation(deviation: Statement, target: SchemaDraft): void {
  const deviates = deviation.all('deviate');
  for (const deviate of deviates) {
    const kind = deviate.argument;
    if (kind === 'not-supported') {
      if (deviates.length > 1) {
        tolerate(deviate, 'accepted', 'deviate not-supported must be the only deviate of its deviation');
      }
      target.enabled = false;
    }
    for (const property of deviate.children.filter(({ isExtension }) => !isExtension)) {
      if (!PROPERTIES[kind]?.includes(property.keyword)) {
        tolerate(property, 'accepted', `deviate ${kind} cannot hold ${property.keyword}`);
      }
      checkCanHave(target, property);
      if (kind === 'not-supported' || (kind === 'delete' && property.keyword === 'type')) continue;
      if (kind === 'add') add(target, property);
      else if (kind === 'replace') replace(target, property, deviate);
      else remove(target, property);
    }
  }
}

function add(target: SchemaDraft, property: Statement): void {
  const { keyword } = property;
  if (target.one(keyword) && !GRAMMAR.get(target.keyword)?.substatements.get(keyword)?.repeatable) {
    tolerate(property, 'accepted', `${target.name} already has a ${keyword}; use deviate replace`);
    target.replace(keyword, []);
  }
  target.add(property);
}

function replace(target: SchemaDraft, property: Statement, deviate: Statement): void {
  const { keyword } = property;
  if (!target.one(keyword) && !IMPLIED.includes(keyword)) {
    tolerate(property, 'accepted', `${target.name} has no ${keyword} to replace; use deviate add`);
  }
  target.replace(keyword, deviate.all(keyword));
}

function remove(target: SchemaDraft, property: Statement): void {
  const { keyword, argument } = property;
  const present = target.all(keyword);
  let kept = present.filter((other) => other.argument !== argument);
  if (kept.length === present.length) {
    // The text may differ only in its layout.
    kept = present.filter((other) => other.argument.replace(/\s/g, '') !== argument.replace(/\s/g, ''));
    tolerate(
      property,
      kept.length < present.length ? 'accepted' : 'statement',
      `${target.name} has no ${keyword} ${quote(argument)} to delete`,
    );
  }
  target.replace(keyword, kept);
}
