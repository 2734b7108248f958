import type { Module } from '../source/module.js';
import type { Statement } from '../source/statement.js';

/** What is needed to read a value that names modules: an identity or a path. */
export interface ValueContext {
  readonly encoding: 'xml' | 'json' | 'yang';
  /** The empty prefix asks for the module of a name that has none. */
  moduleOf(prefix: string): Module | undefined;
}

/** Prefixes and their namespaces, for an XML element to declare. */
export type Namespaces = Map<string, string>;

/** Why a text is not a value. It is returned, not thrown, because a union tries its members in turn. */
export class Rejection {
  /** `reason` continues a sentence that begins with the text. `restriction` may bring its own message. */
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

  /** The type that holds a value in the end, behind unions and leafrefs. */
  // eslint-disable-next-line @typescript-eslint/prefer-return-this-type -- unions and leafrefs give another
  memberFor(_value: string): YangType {
    return this;
  }

  /** The types that can hold a value in the end. */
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
