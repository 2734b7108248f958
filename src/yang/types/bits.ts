import { listing, quote } from '../../common/wording.js';
import { type AssignedName, enabledByName } from './assigned-names.js';
import { Rejection, YangType } from './type.js';

/** RFC 7950 section 9.7. */
export class BitsType extends YangType {
  readonly builtIn = 'bits';
  /** By position. */
  readonly bits: ReadonlyMap<string, AssignedName>;

  constructor(readonly declared: readonly AssignedName[]) {
    super();
    this.bits = enabledByName(declared.toSorted((a, b) => a.number - b.number));
  }

  parse(text: string): string | Rejection {
    const set = new Set<string>();
    for (const name of text.match(/[^ \t\r\n]+/g) ?? []) {
      if (set.has(name)) return new Rejection(`sets the bit ${name} twice`);
      if (!this.bits.has(name)) {
        return new Rejection(`has ${quote(name)}, which is not one of the bits ${listing(this.bits.keys())}`);
      }
      set.add(name);
    }
    return [...this.bits.keys()].filter((name) => set.has(name)).join(' ');
  }

  override needsFeature(value: string): boolean {
    return value.split(' ').some((name) => this.bits.get(name)?.needsFeature);
  }
}
