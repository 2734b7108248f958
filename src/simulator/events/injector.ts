import { checkNames, refuseUnknown } from '../../data/named-parameters.js';
import type { Author } from '../../device/author.js';
import type { EventOutcome, EventSpec } from './event.js';

type Run = (parameters: ReadonlyMap<string, string>, by: Author) => EventOutcome | Promise<EventOutcome>;

/** The events of one device, by name. */
export class Injector {
  private readonly events = new Map<string, { readonly spec: EventSpec; readonly run: Run }>();

  get specs(): EventSpec[] {
    return Array.from(this.events.values(), ({ spec }) => spec);
  }

  add(spec: EventSpec, run: Run): void {
    this.events.set(spec.name, { spec, run });
  }

  /** Throws unless there is such an event with such parameters. */
  check(name: string, parameters: ReadonlyMap<string, string>): Run {
    const { spec, run } = this.events.get(name) ?? refuseUnknown('event', name, [...this.events.keys()]);
    checkNames(`parameter of ${name}`, parameters.keys(), Object.keys(spec.parameters));
    return run;
  }

  async inject(name: string, parameters: ReadonlyMap<string, string>, by: Author): Promise<EventOutcome> {
    return this.check(name, parameters)(parameters, by);
  }
}
