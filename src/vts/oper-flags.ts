import type { OperFlags } from '../device/behaviour/behaviour.js';

/** One kind of fact, about any number of subjects. The names are stored, so they never change. */
class OperFlagKind {
  constructor(private readonly name: string) {}

  of(subject: string): string {
    return `${this.name} ${subject}`;
  }

  subjectsIn(operFlags: OperFlags): string[] {
    return [...operFlags]
      .filter((fact) => fact.startsWith(this.of('')))
      .map((fact) => fact.slice(this.of('').length));
  }
}

/** Of a device. */
export const LINK_DOWN = new OperFlagKind('link-down');
/** Of a device that the simulator, and not a user, has set to `southbound-locked`. */
export const LOCKED_OUT = new OperFlagKind('locked-out');
/** Of the path of a service. */
export const UNDEPLOYED = new OperFlagKind('undeployed');
