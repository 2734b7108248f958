import { getOrCreate } from '../../common/collections.js';
import { formatLocation, type Location, UserError } from '../../common/errors.js';

export const NO_STATEMENTS: readonly Statement[] = [];

/** Searching a module for an absent `yang-version` would visit thousands of statements each time. */
const yang11ByRoot = new WeakMap<Statement, boolean>();

/** A statement as written (RFC 7950 section 6.3), before anything in it is resolved. */
export class Statement implements Location {
  children = NO_STATEMENTS;
  /** Set where an extension stands for a standard statement, as `tailf:action` does for `action`. */
  isExtensionAlias = false;

  constructor(
    public keyword: string,
    public argument: string,
    readonly hasArgument: boolean,
    readonly parent: Statement | undefined,
    readonly file: string,
    readonly line: number,
  ) {}

  get root(): Statement {
    return this.parent?.root ?? this;
  }

  get isExtension(): boolean {
    return this.keyword.includes(':');
  }

  get isYang11(): boolean {
    const { root } = this;
    return getOrCreate(yang11ByRoot, root, () => root.value('yang-version')?.trim() === '1.1');
  }

  get location(): string {
    return formatLocation(this);
  }

  one(keyword: string): Statement | undefined {
    return firstOf(this.children, keyword);
  }

  all(keyword: string): readonly Statement[] {
    return allOf(this.children, keyword);
  }

  value(keyword: string): string | undefined {
    return this.one(keyword)?.argument;
  }

  /** Visits this statement and those below it, except the substatements of extensions. */
  walk(visit: (statement: Statement) => void): void {
    visit(this);
    if (this.children.length > 0 && !this.isExtension) for (const child of this.children) child.walk(visit);
  }

  /** Takes it out of its module, as if it had not been written. */
  remove(): void {
    if (this.parent) this.parent.children = this.parent.children.filter((child) => child !== this);
  }

  fail(message: string): never {
    throw new YangError(message, this);
  }
}

export function firstOf(statements: readonly Statement[], keyword: string): Statement | undefined {
  // This runs a million times for a vendor's modules, mostly before it is optimised, when an index is fastest.
  for (let index = 0; index < statements.length; index++) {
    if (statements[index]?.keyword === keyword) return statements[index];
  }
  return undefined;
}

export function allOf(statements: readonly Statement[], keyword: string): readonly Statement[] {
  return firstOf(statements, keyword) ? statements.filter((each) => each.keyword === keyword) : NO_STATEMENTS;
}

export class YangError extends UserError {
  readonly location: Location;

  constructor(
    readonly problem: string,
    { file, line }: Location,
  ) {
    super(problem, { file, line });
    this.location = { file, line };
  }
}

export const IDENTIFIER = String.raw`[A-Za-z_][\w.\-]*`;

export function splitPrefix(reference: string): [prefix: string, name: string] {
  const colon = reference.indexOf(':');
  return [reference.slice(0, Math.max(colon, 0)), reference.slice(colon + 1)];
}
