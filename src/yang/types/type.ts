import type { Module } from '../source/module.js';
import type { Statement } from '../source/statement.js';

/** A `literal` is a number or a boolean, and `null` is the `[null]` of the type empty. */
export type JsonKind = 'string' | 'literal' | 'null';

/** What is needed to read a value that names modules: an identity or a path. */
export interface ValueContext {
  readonly encoding: 'xml' | 'json' | 'yang';
  /** Pass the empty prefix to get the module of an unprefixed name. */
  moduleOf(prefix: string): Module | undefined;
  /** In XML, this may be a namespace that no module has. */
  namespaceOf(prefix: string): string | undefined;
  /** How JSON has written the value, which decides between the members of a union (RFC 7951 section 6.10). */
  readonly jsonKind?: JsonKind | undefined;
  /** The text is a value that was parsed before, perhaps with notes, and should keep its meaning. */
  readonly isStored?: boolean;
}

/** Prefixes and their namespaces, for an XML element to declare. */
export type Namespaces = Map<string, string>;

/** Why a text is not a value. It is returned, not thrown, because a union tries its members in turn. */
export class Rejection {
  /**
   * `reason` follows the rejected text in a message, as in `"x" is not base64`. `restriction` is the statement
   * that was violated, which may have an `error-message` and an `error-app-tag`.
   */
  constructor(
    readonly reason: string,
    readonly restriction?: Statement,
  ) {}
}

/** A built-in type with its restrictions (RFC 7950 section 9). `value.ts` says what a value is. */
export abstract class YangType {
  abstract readonly builtIn: string;

  abstract parse(text: string, context: ValueContext): string | Rejection;

  /** Whether a value needs a target in the data to be valid. */
  get requiresInstance(): boolean {
    return false;
  }

  /** Whether equal values can be stored as different strings, as one instant can in two time zones. */
  get hasSpellings(): boolean {
    return false;
  }

  /** Whether the text of a value can hold prefixes that XML must declare. */
  get hasPrefixes(): boolean {
    return false;
  }

  get jsonKind(): JsonKind {
    if (this.builtIn === 'empty') return 'null';
    return /^(?:boolean|u?int(?:8|16|32))$/.test(this.builtIn) ? 'literal' : 'string';
  }

  /** The one spelling that equal values share. It is itself a spelling of the value. */
  comparable(value: string): string {
    return value;
  }

  isEqual(a: string, b: string): boolean {
    return a === b || (this.hasSpellings && this.comparable(a) === this.comparable(b));
  }

  /** A string that sorts as the value should, and is equal only for equal values. */
  sortKey(value: string): string {
    return this.comparable(value);
  }

  /** The type that a value belongs to, after following unions and leafrefs. */
  // eslint-disable-next-line @typescript-eslint/prefer-return-this-type -- unions and leafrefs give another
  memberFor(_value: string): YangType {
    return this;
  }

  /** All the types that a value can belong to, after following unions and leafrefs. */
  members(): readonly YangType[] {
    return [this];
  }

  /** Whether the definition of a value has an `if-feature`. */
  needsFeature(_value: string): boolean {
    return false;
  }

  toXml(value: string, _namespaces: Namespaces): string {
    return value;
  }

  /** The text for JSON, where a prefix is the name of a module. */
  toJson(value: string, _moduleNameOf: (namespace: string) => string | undefined): string {
    return value;
  }
}
