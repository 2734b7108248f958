import { didYouMean, listing, quote } from '../common/wording.js';
import { RpcError } from '../data/rpc-error.js';
import type { Author } from './author.js';
import type { Committed } from './running.js';

export interface EventSpec {
  readonly name: string;
  readonly description: string;
  /** The description of each parameter, by name. All are optional. */
  readonly parameters: Readonly<Record<string, string>>;
}

export interface EventOutcome {
  readonly summary: string;
  readonly committed?: Committed | undefined;
}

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

export function checkNames(what: string, given: Iterable<string>, known: readonly string[]): void {
  for (const name of given) if (!known.includes(name)) refuseUnknown(what, name, known);
}

export function refuseUnknown(what: string, name: string, known: readonly string[]): never {
  const others = known.length > 0 ? `; there are: ${listing(known)}` : '; there is none';
  throw new RpcError('invalid-value', `${quote(name)} is no ${what}${didYouMean(name, known) || others}`);
}

export function numberParameter(
  parameters: ReadonlyMap<string, string>,
  name: string,
  least: number,
  most: number,
  { whole = true }: { whole?: boolean } = {},
): number | undefined {
  const text = parameters.get(name);
  if (text === undefined) return undefined;
  const isNumber = whole ? /^\d+$/.test(text) : /^\d*\.?\d+$/.test(text);
  if (isNumber && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new RpcError(
    'invalid-value',
    `${name} must be a ${whole ? 'whole ' : ''}number from ${least} to ${most}, not ${quote(text)}`,
  );
}

export function wordParameter<T extends string>(
  parameters: ReadonlyMap<string, string>,
  name: string,
  words: readonly T[],
): T | undefined {
  const text = parameters.get(name);
  return text === undefined
    ? undefined
    : (words.find((word) => word === text) ?? refuseUnknown(`value of ${name}`, text, words));
}
