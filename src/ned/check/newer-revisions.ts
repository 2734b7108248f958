import { count } from '../../common/wording.js';
import type { Schema } from '../../yang/schema.js';
import type { Module } from '../../yang/source/module.js';
import type { ModelChange } from '../diff/change.js';
import { diffModules } from '../diff/diff-modules.js';
import { error, type Finding, warning } from './report.js';

export interface NewerRevisions {
  /** A finding for each module of which the device has a newer revision, by its name. */
  readonly findings: ReadonlyMap<string, readonly Finding[]>;
  /** The modules whose differences all come from a newer revision that RFC 7950 section 11 allows. */
  readonly compatible: ReadonlySet<string>;
}

/** Judges the `shared` modules of which the device has a newer revision than the NED. */
export function judgeNewerRevisions(
  ned: Schema,
  device: Schema,
  shared: ReadonlySet<string>,
): NewerRevisions {
  const pairs = [...shared].flatMap((name) => {
    const [ours, theirs] = [ned.modules.named(name), device.modules.named(name)];
    return ours && theirs ? { name, ours, theirs } : [];
  });
  const findings = new Map<string, Finding[]>();
  const [compatible, incompatible] = [new Set<string>(), new Set<string>()];
  let changes: ModelChange[] | undefined;
  for (const { name, ours, theirs } of pairs) {
    const revisions = newerRevisionOf(ours, theirs);
    if (revisions === undefined) continue;
    // A module's typedefs and groupings also shape the nodes of those that import it.
    const affected = pairs.filter((pair) => importsOf(pair.theirs).has(name)).map((pair) => pair.name);
    changes ??= diffModules({ was: ned, is: device }, { was: shared, is: shared });
    const own = changes.filter(({ module }) => affected.includes(module));
    const [first, ...others] = own.filter(({ compatibility }) => compatibility === 'breaking');
    for (const each of affected) (first ? incompatible : compatible).add(each);
    if (first) {
      const more = others.length > 0 ? ` (and ${count(others.length, 'more change')})` : '';
      findings.set(name, [
        error(
          'revision',
          name,
          `${revisions}, which is not compatible: ${first.subject}: ${first.message}${more}`,
        ),
      ]);
    } else {
      const doubts = own.filter(({ compatibility }) => compatibility === 'undecided');
      findings.set(name, [
        warning('revision', name, `${revisions}, which is newer and compatible`),
        ...doubts.map(({ subject, message }) => warning('revision', subject, message)),
      ]);
    }
  }
  return { findings, compatible: new Set([...compatible].filter((name) => !incompatible.has(name))) };
}

/** Describes the first newer revision of the module or its submodules, unless the module itself is older. */
function newerRevisionOf(ours: Module, theirs: Module): string | undefined {
  if ((theirs.revision ?? '') < (ours.revision ?? '')) return undefined;
  for (const { name, revision = '' } of theirs.units) {
    const own = ours.units.find((unit) => unit.name === name);
    if (!own || revision <= (own.revision ?? '')) continue;
    const of = name === theirs.name ? '' : `its submodule ${name} is `;
    return `${of}${own.revision ?? 'none'} in the NED, and ${revision} on the device`;
  }
  return undefined;
}

/** The names of a module and of all that it imports, directly or not. */
function importsOf(module: Module): Set<string> {
  const modules = new Set([module]);
  for (const { units } of modules) {
    for (const imported of units.flatMap(({ prefixes }) => [...prefixes.values()])) modules.add(imported);
  }
  return new Set([...modules].map(({ name }) => name));
}
