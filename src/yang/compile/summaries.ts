// Most of a large schema is the same groupings over and over, and a session touches little of it. So the plain
// content of a container or list is built on first use. To find its errors at the start, it is also built and dropped
// where its statement first occurs. Content is plain if nothing has to know of it before it holds data.

import { findDefinition } from '../source/definitions.js';
import type { Diagnostics } from '../source/diagnostics.js';
import type { Statement } from '../source/statement.js';
import { isDefaultRef, isHiddenFull } from '../source/tailf-extensions.js';
import { StringType } from '../types/string.js';
import type { YangType } from '../types/type.js';
import { alternativesOf } from '../types/union.js';
import { NODE_KEYWORDS } from './draft.js';
import type { TypeCompiler } from './types.js';

/** What a statement expands to, known without expanding it. */
export interface Summary {
  /** The number of nodes and `uses` below it. */
  size: number;
  /** The number of levels below it, at most. */
  height: number;
  isPlain: boolean;
  /** Whether one of its own leaves can be written in several ways. As a key, that needs a check for duplicates. */
  hasSpellings: boolean;
}

/** `refine` and `augment` are here because they can fail, and an error must not wait for first use. */
const NOT_PLAIN = new Set([
  ...['must', 'when', 'unique', 'min-elements', 'max-elements'],
  ...['rpc', 'action', 'notification', 'refine', 'augment'],
]);
const UNKNOWN: Summary = { size: 0, height: 0, isPlain: false, hasSpellings: false };

export class Summaries {
  private readonly known = new Map<Statement, Summary>();

  constructor(
    private readonly types: TypeCompiler,
    private readonly diagnostics: Diagnostics,
  ) {}

  has(statement: Statement): boolean {
    return this.known.has(statement);
  }

  of(statement: Statement): Summary {
    const known = this.known.get(statement);
    if (known) return known;
    // A grouping that uses itself meets this, and is refused when it is expanded.
    this.known.set(statement, UNKNOWN);
    const summary = { size: 0, height: 0, isPlain: true, hasSpellings: false };
    this.addChildren(statement, summary);
    if (statement.keyword === 'list' && summary.hasSpellings) summary.isPlain = false;
    this.known.set(statement, summary);
    return summary;
  }

  private addChildren(parent: Statement, summary: Summary): void {
    for (const child of parent.children) {
      const { keyword } = child;
      if (keyword === 'type') this.addType(child, parent, summary);
      else if (keyword === 'uses') this.addUses(child, summary);
      else if (NODE_KEYWORDS.has(keyword) || keyword === 'augment') this.addNode(child, summary);
      if (!isPlainProperty(child)) summary.isPlain = false;
    }
  }

  private addNode(node: Statement, summary: Summary): void {
    summary.size++;
    summary.height ||= 1;
    if (node.keyword === 'leaf' || node.keyword === 'leaf-list') return this.addChildren(node, summary);
    const { size, height, isPlain } = this.of(node);
    summary.size += size;
    summary.height = Math.max(summary.height, height + 1);
    summary.isPlain &&= isPlain;
  }

  private addUses(uses: Statement, summary: Summary): void {
    const grouping = this.diagnostics.attempt(() => findDefinition('grouping', uses), 'node');
    const { size, height, isPlain, hasSpellings } = grouping ? this.of(grouping) : UNKNOWN;
    summary.size += size + 1;
    summary.height = Math.max(summary.height, height);
    summary.isPlain &&= isPlain;
    summary.hasSpellings ||= hasSpellings;
    this.addChildren(uses, summary);
  }

  private addType(statement: Statement, leaf: Statement, summary: Summary): void {
    const { type, isSecret } = this.types.compile(statement);
    if (isSecret || !alternativesOf(type).every(isPlainType)) summary.isPlain = false;
    else if (type.hasSpellings && leaf.keyword === 'leaf') summary.hasSpellings = true;
    else if (type.hasSpellings) summary.isPlain = false;
  }
}

function isPlainType(type: YangType): boolean {
  if (type instanceof StringType) return type.storedForm === undefined;
  return type.builtIn !== 'leafref' && type.builtIn !== 'instance-identifier';
}

function isPlainProperty(statement: Statement): boolean {
  const { keyword } = statement;
  if (keyword === 'mandatory') return statement.argument === 'false';
  if (!statement.isExtension) return !NOT_PLAIN.has(keyword);
  return !keyword.includes(':default-deny-') && !isHiddenFull(statement) && !isDefaultRef(statement);
}
