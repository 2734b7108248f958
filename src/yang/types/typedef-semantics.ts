import { CANONICAL_FORMS, type Canonicalizer } from './canonical-forms.js';
import { inUtc } from './date-and-time.js';
import { STORED_FORMS, type StoredForm } from './stored-forms.js';

/** What a standard typedef of `string` means beyond its patterns. RFC 6991 gives that in prose only. */
export interface TypedefSemantics {
  readonly canonicalize?: Canonicalizer;
  /** For values that are kept as they were written, and can still be equal. */
  readonly comparable?: (text: string) => string;
  readonly hasPrefixes?: boolean;
  readonly storedForm?: StoredForm;
}

/** By `module:typedef`. */
export const TYPEDEF_SEMANTICS: ReadonlyMap<string, TypedefSemantics> = new Map<string, TypedefSemantics>([
  ...Array.from(CANONICAL_FORMS, ([name, canonicalize]) => [name, { canonicalize }] as const),
  ...Array.from(STORED_FORMS, ([name, storedForm]) => [name, { storedForm }] as const),
  ['ietf-yang-types:date-and-time', { comparable: inUtc }],
  ['ietf-yang-types:xpath1.0', { hasPrefixes: true }],
]);
