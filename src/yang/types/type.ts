import type { Module } from '../source/module.js';
import type { Statement } from '../source/statement.js';

/** What is needed to read a value that names modules: an identity or a path. */
export interface ValueContext {
  readonly encoding: 'xml' | 'json' | 'yang';
  /** Pass the empty prefix to get the module of an unprefixed name. */
  moduleOf(prefix: string): Module | undefined;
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

/** A built-in type with its restrictions (RFC 7950 section 9). A value is the string of its canonical form. */
export abstract class YangType {
  abstract readonly builtIn: string;

  abstract parse(text: string, context: ValueContext): string | Rejection;

  /** A string that sorts as the value should, and is equal only for equal values. */
  sortKey(value: string): string {
    return value;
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
}
