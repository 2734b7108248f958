import { LeafrefType } from '../types/leafref.js';
import { StringType } from '../types/string.js';
import type { YangType } from '../types/type.js';
import { alternativesOf } from '../types/union.js';
import type { SchemaDraft } from './draft.js';
import { parseLeafrefPath } from './leafref-path.js';
import type { TypeCompiler } from './types.js';

/** These have no node in data, so a leafref path does not name them. */
const UNNAMED = ['choice', 'case', 'input', 'output'];

/** Finds the targets of leafrefs among the drafts, which still hold what a deviation or a feature has removed. */
export class RemovedTargets {
  constructor(
    private readonly top: readonly SchemaDraft[],
    private readonly types: TypeCompiler,
  ) {}

  /** The type that the target would have, or undefined if the path leads to no leaf. */
  typeOf(leafref: LeafrefType, from: SchemaDraft, seen: readonly SchemaDraft[] = []): YangType | undefined {
    const target = this.find(leafref, from);
    const statement = target?.one('type');
    if (!target || !statement || seen.includes(target)) return undefined;
    const { type } = this.types.compile(statement);
    if (type instanceof LeafrefType) return this.typeOf(type, target, [...seen, target]) ?? new StringType();
    return alternativesOf(type).some((member) => member instanceof LeafrefType) ? new StringType() : type;
  }

  private find({ statement }: LeafrefType, from: SchemaDraft): SchemaDraft | undefined {
    const { via, up, down } = parseLeafrefPath(statement);
    if (via) return undefined;
    let draft = up === undefined ? undefined : from;
    for (let step = 0; step < (up ?? 0); step++) {
      if (!draft) return undefined;
      draft = parentOf(draft);
    }
    for (const {
      name: { name, namespace = from.module.namespace },
    } of down) {
      draft = namedAmong(draft?.children ?? this.top).find(
        (child) => child.name === name && child.module.namespace === namespace,
      );
      if (!draft) return undefined;
    }
    return draft && isRemoved(draft) ? draft : undefined;
  }
}

function isRemoved({ enabled, parent }: SchemaDraft): boolean {
  return !enabled || (parent !== undefined && isRemoved(parent));
}

function parentOf({ parent }: SchemaDraft): SchemaDraft | undefined {
  return parent && UNNAMED.includes(parent.keyword) ? parentOf(parent) : parent;
}

function namedAmong(drafts: readonly SchemaDraft[]): SchemaDraft[] {
  return drafts.flatMap((draft) => (UNNAMED.includes(draft.keyword) ? namedAmong(draft.children) : draft));
}
