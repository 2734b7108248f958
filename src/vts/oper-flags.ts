import type { OperFlags } from '../device/oper-flags.js';

/**
 * One kind of oper flag. A flag is the kind's name and a subject, as in `link-down east-leaf-1`. Flags are
 * stored, so the names must never change.
 */
class OperFlagKind {
  constructor(private readonly name: string) {}

  of(subject: string): string {
    return `${this.name} ${subject}`;
  }

  subjectsIn(operFlags: OperFlags): string[] {
    return [...operFlags.startingWith(this.of(''))].map((flag) => flag.slice(this.of('').length));
  }
}

/**
 * A kind of flag whose subject is a JSON array of fields, as in `allocated ["SITE","VLAN","leaf-1",...]`. Flags
 * are sorted, so those with the same first fields are found without a scan.
 */
export class OperRecordKind {
  constructor(private readonly name: string) {}

  of(fields: readonly string[]): string {
    return `${this.name} ${JSON.stringify(fields)}`;
  }

  /** The remaining fields of each flag that begins with `fields`. */
  all(operFlags: OperFlags, fields: readonly string[]): string[][] {
    return Array.from(this.matching(operFlags, fields), (flag) => this.rest(flag, fields));
  }

  first(operFlags: OperFlags, fields: readonly string[]): string[] | undefined {
    const [flag] = this.matching(operFlags, fields);
    return flag === undefined ? flag : this.rest(flag, fields);
  }

  without(operFlags: OperFlags, fields: readonly string[]): OperFlags {
    return operFlags.withEach(Array.from(this.matching(operFlags, fields), (flag) => [flag, false]));
  }

  private matching(operFlags: OperFlags, fields: readonly string[]): Iterable<string> {
    return operFlags.startingWith(this.of(fields).slice(0, -1));
  }

  private rest(flag: string, { length }: readonly string[]): string[] {
    return (JSON.parse(flag.slice(this.name.length)) as string[]).slice(length);
  }
}

/** VTS cannot reach a switch. The subject is the name of the switch. */
export const LINK_DOWN = new OperFlagKind('link-down');
/**
 * The simulator, and not a user, has set a switch to `southbound-locked`. The subject is the name of the
 * switch.
 */
export const LOCKED_OUT = new OperFlagKind('locked-out');
/** A service is un-deployed. The subject is the path of the service. */
export const UNDEPLOYED = new OperFlagKind('undeployed');
/** A service has a number. The fields are the site's id, the kind and name of the pool, the service and the number. */
export const ALLOCATED = new OperRecordKind('allocated');
/** The allocations of a site are stored. The subject is the id of the site. */
export const HAS_ALLOCATIONS = new OperFlagKind('has-allocations');
