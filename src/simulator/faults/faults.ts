import { checkNames, refuseUnknown, wordParameter } from '../../data/named-parameters.js';
import { type ErrorTag, RpcError } from '../../data/rpc-error.js';
import type { Author, Origin } from '../../device/author.js';
import type { Locks } from '../../device/locks.js';
import type { Injector } from '../events/injector.js';
import { FAULT_KINDS, FAULT_NAMES, type FaultKindName } from './fault-kinds.js';
import { FAULT_VALUES } from './fault-values.js';

export type Effect =
  | { readonly kind: 'delay'; readonly ms: number }
  | {
      readonly kind: 'error';
      readonly tag: ErrorTag;
      readonly message: string | undefined;
      readonly appTag: string | undefined;
    }
  | { readonly kind: 'disconnect'; readonly when: 'before' | 'after' }
  | {
      readonly kind: 'race';
      readonly event: string;
      readonly parameters: ReadonlyMap<string, string>;
      readonly by: Author;
    }
  | { readonly kind: 'hang' | 'truncate' | 'refuse-connections' | 'refuse-login' | 'hold-lock' };

export class Fault {
  hits = 0;
  /** For a race: what the event did the last time, or why it was refused. */
  note: string | undefined;
  /** One function for each request that the fault is delaying. Calling it lets that request go on. */
  readonly waiting = new Set<() => void>();

  constructor(
    readonly id: number,
    readonly effect: Effect,
    readonly match: {
      readonly rpc: string | undefined;
      readonly user: string | undefined;
      readonly count: number | undefined;
    },
  ) {}

  get isUsedUp(): boolean {
    return this.hits >= (this.match.count ?? Infinity);
  }
}

/** The active faults of a device. This class only keeps them: the NETCONF and SSH servers apply them. */
export class Faults {
  private faults: Fault[] = [];
  private lastId = 0;

  constructor(
    private readonly locks: Locks,
    private readonly injector: Injector,
    private readonly gui: Origin,
    /** Called when a fault has come or gone. */
    private readonly onChange: () => void,
  ) {}

  /** The faults that have hits left, or are still delaying a request. */
  get all(): readonly Fault[] {
    return (this.faults = this.faults.filter((fault) => !fault.isUsedUp || fault.waiting.size > 0));
  }

  /** `operations` are the valid values of the `rpc` parameter. */
  add(
    kindName: string,
    parameters: ReadonlyMap<string, string>,
    by: Author,
    operations: readonly string[],
  ): Fault {
    const kind =
      FAULT_NAMES.find((name) => name === kindName) ?? refuseUnknown('kind of fault', kindName, FAULT_NAMES);
    const known = Object.keys(FAULT_KINDS[kind].parameters);
    if (kind !== 'race') checkNames(`parameter of ${kind}`, parameters.keys(), known);
    const match = {
      rpc: wordParameter(parameters, 'rpc', operations),
      user: parameters.get('user') ?? (kind === 'hold-lock' ? by.user : undefined),
      count: FAULT_VALUES.count(parameters),
    };
    const fault = new Fault(this.lastId + 1, this.effectOf(kind, parameters, known, by), match);
    if (kind === 'hold-lock') this.holdLock(fault, { user: match.user ?? by.user, ...this.gui });
    this.lastId = fault.id;
    this.faults.push(fault);
    this.onChange();
    return fault;
  }

  /** Returns the oldest fault of that kind that matches the operation and the user, and counts a hit on it. */
  trigger<Kind extends Effect['kind']>(
    kind: Kind,
    { rpc, user }: { rpc?: string; user?: string } = {},
  ): (Fault & { effect: { kind: Kind } }) | undefined {
    const fault = this.faults.find(
      (each): each is Fault & { effect: { kind: Kind } } =>
        each.effect.kind === kind &&
        !each.isUsedUp &&
        (each.match.rpc ?? rpc) === rpc &&
        (each.match.user ?? user) === user,
    );
    if (fault) fault.hits++;
    if (fault?.isUsedUp) this.onChange();
    return fault;
  }

  /** Takes back a hit that has had no effect. */
  refund(fault: Fault): void {
    fault.hits--;
    if (!this.faults.includes(fault)) this.faults = [...this.faults, fault].sort((a, b) => a.id - b.id);
    this.onChange();
  }

  /** Returns the faults that it has cleared. */
  clear(which: (fault: Fault) => boolean = () => true): Fault[] {
    const cleared = this.all.filter(which);
    this.faults = this.faults.filter((fault) => !cleared.includes(fault));
    for (const { effect, waiting } of cleared) {
      if (effect.kind === 'hold-lock') this.locks.release('running');
      for (const release of waiting) release();
    }
    if (cleared.length > 0) this.onChange();
    return cleared;
  }

  private effectOf(
    kind: FaultKindName,
    parameters: ReadonlyMap<string, string>,
    known: readonly string[],
    by: Author,
  ): Effect {
    switch (kind) {
      case 'delay':
        return { kind, ms: FAULT_VALUES.ms(parameters) ?? 1000 };
      case 'error': {
        const tag = FAULT_VALUES.tag(parameters) ?? 'operation-failed';
        return { kind, tag, message: parameters.get('message'), appTag: parameters.get('app-tag') };
      }
      case 'disconnect':
        return { kind, when: FAULT_VALUES.when(parameters) ?? 'before' };
      case 'race': {
        if (!parameters.has('rpc')) {
          throw new RpcError('invalid-value', 'a race needs rpc=, the operation that the event comes before');
        }
        const event = parameters.get('event') ?? 'gui-edit';
        const forEvent = new Map([...parameters].filter(([name]) => !known.includes(name)));
        this.injector.check(event, forEvent);
        return { kind, event, parameters: forEvent, by };
      }
      default:
        return { kind };
    }
  }

  private holdLock(fault: Fault, holder: Author): void {
    this.locks.checkFree('running', holder);
    this.locks.take('running', holder, {
      coversCandidate: true,
      onRefusal: () => {
        fault.hits++;
        if (fault.isUsedUp) this.onChange();
        if (fault.isUsedUp) this.locks.release('running');
      },
    });
  }
}
