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
    return [...operFlags]
      .filter((flag) => flag.startsWith(this.of('')))
      .map((flag) => flag.slice(this.of('').length));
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
