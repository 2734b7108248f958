import { getOrCreate } from '../../common/collections.js';
import { didYouMean, quote } from '../../common/wording.js';
import { type Module, moduleOf, unitOf } from './module.js';
import { splitPrefix, type Statement } from './statement.js';
import { checkStatus, statusOf } from './status.js';

export const DEFINITIONS = ['typedef', 'grouping', 'feature', 'identity', 'extension'] as const;
type Definition = (typeof DEFINITIONS)[number];

type ByName = ReadonlyMap<string, Statement>;

const NO_DEFINITIONS: ByName = new Map();
const topLevels = new WeakMap<Module, ReadonlyMap<string, ByName>>();

function indexOf(module: Module): ReadonlyMap<string, ByName> {
  // Reversed, so that the first of two with one name wins and the second is the one reported.
  const byName = (keyword: string): ByName =>
    new Map(
      module
        .statements(keyword)
        .reverse()
        .map((definition) => [definition.argument, definition]),
    );
  return new Map(DEFINITIONS.map((keyword) => [keyword, byName(keyword)]));
}

function topLevel(module: Module, keyword: string): ByName {
  return getOrCreate(topLevels, module, () => indexOf(module)).get(keyword) ?? NO_DEFINITIONS;
}

function inScope(keyword: string, name: string, scope: Statement): Statement | undefined {
  if (!scope.parent) return topLevel(unitOf(scope).module, keyword).get(name);
  const local = scope.one(keyword) && scope.all(keyword).find(({ argument }) => argument === name);
  return local ?? inScope(keyword, name, scope.parent);
}

/** Finds what a name refers to where `user` is written (RFC 7950 section 5.5). */
export function findDefinition(keyword: Definition, user: Statement, reference = user.argument): Statement {
  const [prefix, name] = splitPrefix(reference);
  const module = moduleOf(prefix, user);
  const isLocal = module === unitOf(user).module;
  const definition = isLocal ? inScope(keyword, name, user) : topLevel(module, keyword).get(name);
  if (!definition) {
    const suggestion = didYouMean(name, topLevel(module, keyword).keys());
    user.fail(`module ${module.name} has no ${keyword} ${quote(name)}${suggestion}`);
  }
  const status = isLocal && keyword !== 'extension' ? statusOf(definition) : 0;
  if (status > 0) checkStatus(user, statusOf(user), definition, status);
  return definition;
}

/** RFC 7950 section 6.2.1: a definition neither repeats nor hides another. */
export function checkIsOnlyDefinition(definition: Statement): void {
  const { keyword, argument, parent } = definition;
  if (!parent) return;
  const first = inScope(keyword, argument, parent);
  const other = first === definition ? parent.parent && inScope(keyword, argument, parent.parent) : first;
  if (other) definition.fail(`${keyword} ${quote(argument)} is already defined at ${other.location}`);
}
