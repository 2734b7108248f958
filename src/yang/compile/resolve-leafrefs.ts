import { quote } from '../../common/wording.js';
import type { ModuleSet } from '../module-set.js';
import { type Diagnostics, tolerate } from '../source/diagnostics.js';
import { type Module, unitOf } from '../source/module.js';
import { YangError } from '../source/statement.js';
import { checkStatus } from '../source/status.js';
import { type LeafrefPath, LeafrefType } from '../types/leafref.js';
import { StringType } from '../types/string.js';
import type { YangType } from '../types/type.js';
import { alternativesOf, UnionType } from '../types/union.js';
import type { UnfinishedLeaf } from './draft.js';
import { NeedsImplementing, resolveLeafrefPath } from './leafref-path.js';
import type { RemovedTargets } from './removed-target.js';

/** Gives each leafref its target or, where it is tolerated that there is none, a plain type. */
export class LeafrefResolver {
  /** The modules that paths lead into and that are only imported. The schema must be built again with them. */
  readonly toImplement = new Set<Module>();

  constructor(
    private readonly modules: ModuleSet,
    private readonly removed: RemovedTargets,
    private readonly diagnostics: Diagnostics,
  ) {}

  resolve(type: YangType, leaf: UnfinishedLeaf): YangType {
    if (type instanceof UnionType && type.types.some((member) => member instanceof LeafrefType)) {
      const members = type.types.flatMap((member) => alternativesOf(this.resolve(member, leaf)));
      return new UnionType(members, this.modules.canonical);
    }
    if (!(type instanceof LeafrefType)) return type;
    const path = this.pathOf(type, leaf);
    if (path instanceof NeedsImplementing) return this.withoutModule(type, path);
    if (path instanceof YangError) return this.withoutTarget(type, leaf, path);
    const [{ node }, { target }] = [leaf, path];
    if (target.module === node.module) {
      checkStatus(node.statement, node.status, target.statement, target.status);
    }
    const needsState = node.config && type.requiresInstance && !target.config;
    if (needsState) {
      const problem = `${node.name} is configuration, so its path cannot lead to the state leaf ${target.name}`;
      tolerate(type.statement, 'leafref', problem);
    }
    return new LeafrefType(type.statement, type.requiresInstance && !needsState, path);
  }

  /** YANG 1.0 leaves open which module a name without a prefix means in a typedef, so both are tried. */
  private pathOf(
    { statement }: LeafrefType,
    { node }: UnfinishedLeaf,
  ): LeafrefPath | YangError | NeedsImplementing {
    const pathIn = (module: Module): LeafrefPath | YangError | NeedsImplementing => {
      try {
        return resolveLeafrefPath(statement, node, this.modules, module);
      } catch (error) {
        if (error instanceof YangError || error instanceof NeedsImplementing) return error;
        throw error;
      }
    };
    const path = pathIn(node.module);
    const { module } = unitOf(statement);
    if (!(path instanceof YangError) || module === node.module || !this.diagnostics.takes(statement, 'ned')) {
      return path;
    }
    const other = pathIn(module);
    if (other instanceof YangError) return path;
    this.diagnostics.warn(
      statement,
      `path ${quote(statement.argument)} is read in module ${module.name}`,
      'accepted',
    );
    return other;
  }

  private withoutModule({ statement }: LeafrefType, { modules }: NeedsImplementing): YangType {
    for (const module of modules) {
      if (!module.isExcluded) this.toImplement.add(module);
      else {
        this.diagnostics.warn(statement, `this path leads into ${module.name}, which is excluded`, 'leafref');
      }
    }
    return new StringType();
  }

  private withoutTarget(type: LeafrefType, { draft }: UnfinishedLeaf, error: YangError): YangType {
    const targetType = this.removed.typeOf(type, draft);
    tolerate(type.statement, 'leafref', error.problem, targetType ? 'ned' : 'lenient');
    return targetType ?? new StringType();
  }
}
