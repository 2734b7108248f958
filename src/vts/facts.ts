import type { Facts } from '../device/behaviour.js';

/** One kind of fact, about any number of subjects. The names are stored, so they never change. */
class FactKind {
  constructor(private readonly name: string) {}

  of(subject: string): string {
    return `${this.name} ${subject}`;
  }

  subjectsIn(facts: Facts): string[] {
    return [...facts]
      .filter((fact) => fact.startsWith(this.of('')))
      .map((fact) => fact.slice(this.of('').length));
  }
}

/** Of a device. */
export const LINK_DOWN = new FactKind('link-down');
/** Of a device that the simulator, and not a user, has set to `southbound-locked`. */
export const LOCKED_OUT = new FactKind('locked-out');
/** Of the path of a service. */
export const UNDEPLOYED = new FactKind('undeployed');
