import { characterCount } from '../../common/characters.js';
import { LimitError } from '../../common/limits.js';
import type { Statement } from '../source/statement.js';
import { ANY_LENGTH, type Intervals, restrictLength } from './intervals.js';
import type { Matcher } from './pattern.js';
import { decodePrefixes, encodePrefixes, renamePrefixes } from './prefixes.js';
import type { StoredForm } from './stored-forms.js';
import { type Namespaces, Rejection, type ValueContext, YangType } from './type.js';
import type { TypedefSemantics } from './typedef-semantics.js';
import { splitNote, textOf, withNote } from './value.js';

interface Pattern {
  readonly statement: Statement;
  readonly inverted: boolean;
  readonly matches: Matcher;
}

// eslint-disable-next-line no-control-regex -- RFC 7950 section 9.4 excludes these
const ILLEGAL_CHARACTER = /[\x00-\x08\x0b\x0c\x0e-\x1f\p{Noncharacter_Code_Point}\p{Surrogate}]/u;

/** RFC 7950 section 9.4. */
export class StringType extends YangType {
  readonly builtIn = 'string';

  constructor(
    readonly lengths: Intervals = ANY_LENGTH,
    readonly patterns: readonly Pattern[] = [],
    private readonly semantics: TypedefSemantics = {},
  ) {
    super();
  }

  restrict(type: Statement, compile: (pattern: Statement) => Matcher): StringType {
    if (type.children.length === 0) return new StringType(this.lengths, this.patterns, this.semantics);
    const patterns = type.all('pattern').map((statement) => ({
      statement,
      inverted: statement.one('modifier') !== undefined,
      matches: compile(statement),
    }));
    return new StringType(
      restrictLength(this.lengths, type),
      [...this.patterns, ...patterns],
      this.semantics,
    );
  }

  withSemantics(semantics: TypedefSemantics): StringType {
    return new StringType(this.lengths, this.patterns, semantics);
  }

  get storedForm(): StoredForm | undefined {
    return this.semantics.storedForm;
  }

  override get hasPrefixes(): boolean {
    return this.semantics.hasPrefixes ?? false;
  }

  override get hasSpellings(): boolean {
    return this.hasPrefixes || this.semantics.comparable !== undefined;
  }

  parse(given: string, context: ValueContext): string | Rejection {
    if (this.hasPrefixes) return this.parseWithPrefixes(given, context);
    const text = context.isStored ? textOf(given) : given;
    const { canonicalize } = this.semantics;
    const rejection = this.check(text);
    if (rejection || !canonicalize) return rejection ?? text;
    const canonical = canonicalize(text);
    if (canonical === undefined) return new Rejection('is not a valid address');
    // A derived type's restrictions may reject the canonical form. The text is then stored as it was given.
    return canonical === text || this.check(canonical) ? text : canonical;
  }

  override comparable(value: string): string {
    return this.hasPrefixes ? textOf(value) : (this.semantics.comparable?.(value) ?? value);
  }

  override toXml(value: string, namespaces: Namespaces): string {
    const [text, note] = splitNote(value);
    for (const [prefix, namespace] of decodePrefixes(note)) namespaces.set(prefix, namespace);
    return text;
  }

  override toJson(value: string, moduleNameOf: (namespace: string) => string | undefined): string {
    const [text, note] = splitNote(value);
    if (note === undefined) return text;
    const namespaces = decodePrefixes(note);
    return renamePrefixes(text, (prefix) => moduleNameOf(namespaces.get(prefix) ?? ''));
  }

  private parseWithPrefixes(given: string, context: ValueContext): string | Rejection {
    const [text, note] = context.isStored
      ? [textOf(given), splitNote(given)[1]]
      : [given, encodePrefixes(given, context)];
    return this.check(text) ?? (note?.startsWith('[') ? withNote(text, note) : text);
  }

  private check(text: string): Rejection | undefined {
    if (ILLEGAL_CHARACTER.test(text)) {
      return new Rejection('has a control character or a noncharacter, which a YANG string cannot hold');
    }
    if (this.lengths !== ANY_LENGTH) {
      const length = characterCount(text);
      if (!this.lengths.includes(length)) {
        return new Rejection(
          `has length ${length}, not ${this.lengths.describe(String)}`,
          this.lengths.statement,
        );
      }
    }
    try {
      for (const { statement, inverted, matches } of this.patterns) {
        if (matches(text) === inverted) return new Rejection(mismatch(statement, inverted), statement);
      }
    } catch (error) {
      if (error instanceof LimitError && error.limit === 'pattern-steps') return new Rejection(error.message);
      throw error;
    }
    return undefined;
  }
}

/** The name of a typedef tells an engineer more than a long pattern does. */
function mismatch(pattern: Statement, inverted: boolean): string {
  const owner = pattern.parent?.parent;
  if (owner?.keyword === 'typedef' && pattern.argument.length > 40) return `is not a valid ${owner.argument}`;
  return `${inverted ? 'must not match' : 'does not match'} the pattern '${pattern.argument}'`;
}
