import { listing } from '../../common/wording.js';
import { trimSpace } from '../../xml/element.js';
import { type AssignedName, enabledByName } from './assigned-names.js';
import { Rejection, YangType } from './type.js';

/** RFC 7950 section 9.6. */
export class EnumerationType extends YangType {
  readonly builtIn = 'enumeration';
  readonly enums: ReadonlyMap<string, AssignedName>;

  constructor(readonly declared: readonly AssignedName[]) {
    super();
    this.enums = enabledByName(declared);
  }

  parse(text: string): string | Rejection {
    return (
      this.enums.get(trimSpace(text))?.name ?? new Rejection(`is not one of ${listing(this.enums.keys())}`)
    );
  }

  override needsFeature(value: string): boolean {
    return this.enums.get(value)?.needsFeature ?? false;
  }
}
