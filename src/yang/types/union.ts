import { required } from '../../common/errors.js';
import { type Namespaces, Rejection, type ValueContext, YangType } from './type.js';

/** RFC 7950 section 9.12. A value belongs to the first member type that takes it. */
export class UnionType extends YangType {
  readonly builtIn = 'union';

  /** Nested unions are flattened into `types`. */
  constructor(
    readonly types: readonly YangType[],
    private readonly canonical: ValueContext,
  ) {
    super();
  }

  parse(text: string, context: ValueContext): string | Rejection {
    const reasons: string[] = [];
    for (const type of this.types) {
      const value = type.parse(text, context);
      if (!(value instanceof Rejection)) return value;
      reasons.push(value.reason);
    }
    return new Rejection([...new Set(reasons)].join(', and '));
  }

  /** The member types that take a canonical value as it is. */
  typesFor(value: string): YangType[] {
    return this.types.filter((type) => type.parse(value, this.canonical) === value);
  }

  override memberFor(value: string): YangType {
    const type = this.types.find((member) => member.parse(value, this.canonical) === value);
    // Only a value that did not come from `parse` can have no member.
    return type?.memberFor(value) ?? required(this.members().at(-1), 'a member of a union');
  }

  override members(): readonly YangType[] {
    return this.types.flatMap((type) => type.members());
  }

  override toXml(value: string, namespaces: Namespaces): string {
    return value.includes(':') ? this.memberFor(value).toXml(value, namespaces) : value;
  }
}

/** The member types of a union, or else the type itself. Leafrefs are not followed. */
export function alternativesOf(type: YangType): readonly YangType[] {
  return type instanceof UnionType ? type.types : [type];
}
