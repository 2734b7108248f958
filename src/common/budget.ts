import { LimitError, type LimitName, limits } from './limits.js';
import type { Work } from './work.js';

/** Ends an attempt. It is made once, since a stack trace would cost more than the attempt. */
const GIVEN_UP = new Error('the attempt has used its steps');

/** The steps of one task. `extra` returns more of them, and is called only at the limit, so it may be expensive. */
interface Account {
  spent: number;
  allowed: number;
  extra: (() => number) | undefined;
  /** Infinity outside of an attempt. */
  givesUpAt: number;
}

/**
 * Counts the steps of a task against a limit. Steps, unlike time, give the same verdict on any machine. A task
 * that starts within another spends from the same budget, and outside a task nothing counts.
 */
export class Budget {
  private account: Account | undefined;

  constructor(
    private readonly limit: LimitName,
    private readonly refusal: string,
  ) {}

  run<T>(task: () => T, extra?: () => number): T {
    return this.account ? task() : this.charging(this.open(extra), task);
  }

  /** Like `run`. What runs during its pauses is not counted. */
  *runWithPauses<T>(work: Work<T>, extra?: () => number): Work<T> {
    const account = this.account ?? this.open(extra);
    for (;;) {
      const step = this.charging(account, () => work.next());
      if (step.done) return step.value;
      yield;
    }
  }

  /**
   * Runs a part of a task, unless that takes more than `steps`. Then it gives undefined, and nothing is spent.
   * An attempt within another is just a part of that one.
   */
  attempt<T>(steps: number, part: () => T): T | undefined {
    const { account } = this;
    if (account?.givesUpAt !== Infinity) return part();
    const { spent } = account;
    account.givesUpAt = spent + steps;
    try {
      return part();
    } catch (error) {
      if (error !== GIVEN_UP) throw error;
      account.spent = spent;
      return undefined;
    } finally {
      account.givesUpAt = Infinity;
    }
  }

  /** Runs something that a task only happens to set off. It costs that task nothing, and so is never cut short. */
  exempt<T>(part: () => T): T {
    return this.charging(undefined, part);
  }

  spend(steps: number): void {
    const { account } = this;
    if (!account) return;
    if ((account.spent += steps) > account.givesUpAt) throw GIVEN_UP;
    if (account.spent > account.allowed) this.overdraw(account);
  }

  private open(extra: Account['extra']): Account {
    return { spent: 0, allowed: limits[this.limit], extra, givesUpAt: Infinity };
  }

  private charging<T>(account: Account | undefined, task: () => T): T {
    const outer = this.account;
    this.account = account;
    try {
      return task();
    } finally {
      this.account = outer;
    }
  }

  private overdraw(account: Account): void {
    account.allowed += account.extra?.() ?? 0;
    account.extra = undefined;
    if (account.spent > account.allowed) throw new LimitError(this.limit, this.refusal);
  }
}
