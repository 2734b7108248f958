import { basename } from 'node:path';
import { UserError } from '../../common/errors.js';
import { didYouMean, quote } from '../../common/wording.js';
import { isAnnotationModule } from './annotations.js';
import { YANG_FILE } from './finder.js';
import type { Module, ModuleFile } from './module.js';

/** A module in a device's hello or YANG library. */
export interface AnnouncedModule {
  readonly name: string;
  readonly revision?: string | undefined;
  /** The features that are on. Without this, all are. */
  readonly features?: readonly string[] | undefined;
  /** `conformance-type import` of RFC 7895. */
  readonly isImportOnly?: boolean;
}

/** The features that are on, by the name of their module. */
export type EnabledFeatures = Readonly<Record<string, readonly string[]>>;

/** The features that `enabled` leaves off, each as `module:feature`. It says nothing of a module that it lacks. */
export function featuresNotAmong(modules: readonly Module[], enabled: EnabledFeatures): string[] {
  return modules.flatMap((module) => {
    const features = Object.hasOwn(enabled, module.name) ? enabled[module.name] : undefined;
    return features ? featuresBesides(module, features) : [];
  });
}

function featuresBesides(module: Module, features: readonly string[]): string[] {
  return module
    .statements('feature')
    .flatMap(({ argument }) => (features.includes(argument) ? [] : `${module.name}:${argument}`));
}

export function moduleNameOf(path: string): string {
  return YANG_FILE.exec(basename(path))?.[1] ?? path;
}

/** Decides which of the given modules are implemented, by `--capabilities` and `--exclude`. */
export class Selection {
  private readonly announced: ReadonlyMap<string, AnnouncedModule> | undefined;
  private readonly excluded: ReadonlyMap<string, RegExp>;

  constructor(capabilities: readonly AnnouncedModule[] | undefined, exclude: readonly string[]) {
    // Of several revisions, the one that is implemented comes last and wins.
    const ordered = capabilities?.toSorted((a, b) => Number(!a.isImportOnly) - Number(!b.isImportOnly));
    this.announced = ordered && new Map(ordered.map((module) => [module.name, module]));
    const patternOf = (name: string): RegExp =>
      new RegExp(
        `^${moduleNameOf(name)
          .replace(/[^\w*]/g, '\\$&')
          .replace(/\*+/g, '.*')}$`,
      );
    this.excluded = new Map(exclude.map((name) => [name, patternOf(name)]));
  }

  get announcedModules(): AnnouncedModule[] {
    return [...(this.announced?.values() ?? [])].filter(({ name }) => !this.isExcluded(name));
  }

  isExcluded(name: string): boolean {
    return [...this.excluded.values()].some((pattern) => pattern.test(name));
  }

  isAnnounced(name: string): boolean {
    return !this.announced || (this.announced.has(name) && !this.announced.get(name)?.isImportOnly);
  }

  /** No device announces an annotation module, so one counts if it annotates an announced module. */
  picks({ name, root }: ModuleFile): boolean {
    if (this.isExcluded(root.value('belongs-to') ?? name)) return false;
    if (!isAnnotationModule(root)) return this.isAnnounced(name);
    return (
      root.children.some(
        ({ keyword, argument }) =>
          (keyword.endsWith(':annotate-module') || (keyword === 'import' && argument !== 'tailf-common')) &&
          this.isAnnounced(argument),
      ) || !this.announced
    );
  }

  /** The features of a module that the device does not announce, each as `module:feature`. */
  featuresOffIn(module: Module): string[] {
    const { features, isImportOnly } = this.announced?.get(module.name) ?? {};
    if (!features || (isImportOnly && features.length === 0)) return [];
    return featuresBesides(module, features);
  }

  checkExclusions(known: readonly string[]): void {
    for (const [name, pattern] of this.excluded) {
      if (known.some((each) => pattern.test(each))) continue;
      throw new UserError(`there is no module ${quote(name)} to exclude${didYouMean(name, known)}`);
    }
  }
}
