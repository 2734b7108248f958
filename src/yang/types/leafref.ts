import { required } from '../../common/errors.js';

import type { DataNode, LeafNode, TypedNode } from '../nodes.js';
import type { Statement } from '../source/statement.js';
import { type Namespaces, type Rejection, type ValueContext, YangType } from './type.js';

/** A path from a leaf: up to its ancestor at `depth`, then down to `target`. */
export interface RelativePath {
  readonly depth: number;
  readonly target: TypedNode;
}

/** The `path` of a leafref, resolved for the leaf that has it. */
export interface LeafrefPath extends RelativePath {
  /** The nodes below `depth`, down to the target. */
  readonly steps: readonly DataNode[];
  /** `[key = current()/route]`, on lists among the steps. */
  readonly predicates: readonly { readonly key: LeafNode; readonly route: RelativePath }[];
}

/** RFC 7950 section 9.9. In a typedef it is unresolved, since its path depends on the leaf. */
export class LeafrefType extends YangType {
  readonly builtIn = 'leafref';

  constructor(
    readonly statement: Statement,
    private readonly requireInstance: boolean,
    private readonly resolved?: LeafrefPath,
  ) {
    super();
  }

  get isResolved(): boolean {
    return this.resolved !== undefined;
  }

  get path(): LeafrefPath {
    return required(this.resolved, 'the target of a leafref');
  }

  parse(text: string, context: ValueContext): string | Rejection {
    return this.path.target.type.parse(text, context);
  }

  override get requiresInstance(): boolean {
    return this.requireInstance;
  }

  override get hasSpellings(): boolean {
    return this.path.target.type.hasSpellings;
  }

  override get hasPrefixes(): boolean {
    return this.path.target.type.hasPrefixes;
  }

  override comparable(value: string): string {
    return this.path.target.type.comparable(value);
  }

  override toJson(value: string, moduleNameOf: (namespace: string) => string | undefined): string {
    return this.path.target.type.toJson(value, moduleNameOf);
  }

  override sortKey(value: string): string {
    return this.path.target.type.sortKey(value);
  }

  override memberFor(value: string): YangType {
    return this.path.target.type.memberFor(value);
  }

  override members(): readonly YangType[] {
    return this.path.target.type.members();
  }

  override toXml(value: string, namespaces: Namespaces): string {
    return this.path.target.type.toXml(value, namespaces);
  }
}
