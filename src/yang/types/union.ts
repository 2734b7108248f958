import { required } from '../../common/errors.js';
import { decodePrefixes, encodePrefixes } from './prefixes.js';
import { type Namespaces, Rejection, type ValueContext, YangType } from './type.js';
import { hasNote, provisionalOf, readingsOf, splitNote, textOf, undecided, withNote } from './value.js';

/** A value of one member type. */
export interface MemberValue {
  readonly type: YangType;
  readonly value: string;
}

/**
 * RFC 7950 section 9.12. A value belongs to the first member type that takes it, and keeps that type. Where its
 * canonical text would be taken by another member, a note names the right one: `string`, or `string#2` for the
 * second member of that built-in type.
 */
export class UnionType extends YangType {
  readonly builtIn = 'union';
  private traits: { readonly hasPrefixes: boolean; readonly hasOwnEquality: boolean } | undefined;

  /** Nested unions are flattened into `types`. */
  constructor(
    readonly types: readonly YangType[],
    private readonly canonical: ValueContext,
  ) {
    super();
  }

  override get hasSpellings(): boolean {
    return true;
  }

  override get hasPrefixes(): boolean {
    return this.traitsOfMembers.hasPrefixes;
  }

  parse(given: string, context: ValueContext): string | Rejection {
    const restored = context.isStored ? this.restore(given, context) : undefined;
    if (restored !== undefined) return restored;
    const text = context.isStored ? textOf(given) : given;
    const matches = this.matches(text, context);
    if (matches instanceof Rejection) return matches;
    const [first, second] = matches;
    // The usual case: the same text, read again, would come to the same member.
    if (first?.value === text && !second && !context.jsonKind && !this.hasPrefixes) return text;
    // If a leafref loses its target, a later member may need the prefixes to read the text.
    const prefixes = second && matches.at(-1)?.type.hasPrefixes ? encodePrefixes(text, context) : '';
    const readings = matches.map((match) => this.encode(match, match.type.hasPrefixes ? '' : prefixes));
    const last = required(readings.at(-1), 'a match');
    return second ? undecided(last, readings) : last;
  }

  /** The member of a value, without following a leafref. */
  memberOf(value: string): MemberValue {
    // Only a value that did not come from `parse` can have no member.
    return this.findMember(value) ?? { type: required(this.types.at(-1), 'a member'), value: textOf(value) };
  }

  override memberFor(value: string): YangType {
    const member = this.memberOf(value);
    return member.type.memberFor(member.value);
  }

  override members(): readonly YangType[] {
    return this.types.flatMap((type) => type.members());
  }

  override comparable(value: string): string {
    if (!this.traitsOfMembers.hasOwnEquality) return textOf(value);
    const member = this.memberOf(value);
    return member.type.comparable(member.value);
  }

  /** The string `m:x` and the identity `x` of module `m` have one canonical text, and are two entries of a list. */
  override sortKey(value: string): string {
    const text = this.comparable(value);
    const isLookalike =
      this.hasPrefixes &&
      hasNote(value) &&
      !this.memberFor(value).hasPrefixes &&
      this.memberFor(text).hasPrefixes;
    return isLookalike ? withNote(text, '') : text;
  }

  override toXml(value: string, namespaces: Namespaces): string {
    if (!this.hasPrefixes) return textOf(value);
    const [, note] = splitNote(provisionalOf(value));
    for (const [prefix, namespace] of decodePrefixes(splitTag(note).prefixes)) {
      namespaces.set(prefix, namespace);
    }
    const member = this.memberOf(value);
    return member.type.toXml(member.value, namespaces);
  }

  override toJson(value: string, moduleNameOf: (namespace: string) => string | undefined): string {
    if (!hasNote(value)) return value;
    const member = this.memberOf(value);
    return member.type.toJson(member.value, moduleNameOf);
  }

  /** Not known at construction, when leafrefs have no targets yet. */
  private get traitsOfMembers(): NonNullable<UnionType['traits']> {
    return (this.traits ??= {
      hasPrefixes: this.types.some((type) => type.hasPrefixes),
      hasOwnEquality: this.members().some((type) => type.hasSpellings && !type.hasPrefixes),
    });
  }

  /**
   * The members that take a text, up to the first that needs no target in the data. One that takes the text only by
   * forgiving its form counts if no other takes it.
   */
  private matches(text: string, context: ValueContext): MemberValue[] | Rejection {
    const exact: MemberValue[] = [];
    const forgiven: MemberValue[] = [];
    const reasons = new Set<string>();
    for (const type of this.types) {
      const parsed = type.parse(text, context);
      if (parsed instanceof Rejection) {
        reasons.add(parsed.reason);
        continue;
      }
      for (const value of readingsOf(parsed)) {
        (isForgiven({ type, value }, text, context) ? forgiven : exact).push({ type, value });
      }
      if (exact.at(-1)?.type === type && !type.requiresInstance) break;
    }
    if (exact.length > 0) return exact;
    const last = forgiven.findIndex(({ type }) => !type.requiresInstance);
    if (forgiven.length > 0) return last < 0 ? forgiven : forgiven.slice(0, last + 1);
    return new Rejection([...reasons].join(', and '));
  }

  private encode({ type, value }: MemberValue, prefixes: string): string {
    const matches = hasNote(value) || prefixes !== '' ? [] : this.matches(value, this.canonical);
    const plain = matches instanceof Rejection ? undefined : matches[0];
    return plain?.type === type && plain.value === value
      ? value
      : withNote(value, this.tagOf(type) + prefixes);
  }

  private findMember(value: string): MemberValue | undefined {
    const [rest, note] = splitNote(provisionalOf(value));
    const type = this.types.find((member) =>
      note === undefined
        ? takesAsItIs(member, rest, this.canonical)
        : this.tagOf(member) === splitTag(note).tag,
    );
    return type && { type, value: rest };
  }

  /** A stored value, if its member still exists and takes it. */
  private restore(stored: string, context: ValueContext): string | undefined {
    const member = this.findMember(stored);
    const value = member?.type.parse(member.value, context);
    if (!member || typeof value !== 'string') return undefined;
    const [, note] = splitNote(provisionalOf(stored));
    return this.encode({ type: member.type, value: provisionalOf(value) }, splitTag(note).prefixes);
  }

  private tagOf(type: YangType): string {
    const index = this.types.filter(({ builtIn }) => builtIn === type.builtIn).indexOf(type);
    return index > 0 ? `${type.builtIn}#${index + 1}` : type.builtIn;
  }
}

/** A union's note is the tag of a member, and perhaps the namespaces of the prefixes in the text. */
function splitTag(note = ''): { tag: string; prefixes: string } {
  const [tag = ''] = note.split('[', 1);
  return { tag, prefixes: note.slice(tag.length) };
}

function takesAsItIs(type: YangType, text: string, context: ValueContext): boolean {
  const value = type.parse(text, context);
  return typeof value === 'string' && readingsOf(value)[0] === text;
}

/** A number in JSON's quotes, or base64 with spaces in it, is more likely to be meant for another member. */
function isForgiven({ type, value }: MemberValue, text: string, { jsonKind }: ValueContext): boolean {
  const final = type.memberFor(value);
  if (jsonKind !== undefined && final.jsonKind !== jsonKind) return true;
  return final.builtIn === 'binary' && /\s/.test(text);
}

/** The member types of a union, or else the type itself. Leafrefs are not followed. */
export function alternativesOf(type: YangType): readonly YangType[] {
  return type instanceof UnionType ? type.types : [type];
}

/** The one of `alternativesOf` that a value belongs to. */
export function alternativeFor(type: YangType, value: string): MemberValue {
  return type instanceof UnionType ? type.memberOf(value) : { type, value };
}
