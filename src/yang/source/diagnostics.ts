import { UserError, type Warn } from '../../common/errors.js';
import { count } from '../../common/wording.js';
import { type Statement, YangError } from './statement.js';
import { tailfPrefixOf } from './tailf.js';

/** Every fault that was found in a set of modules. The message is the first of them. */
export class InvalidModules extends UserError {
  constructor(readonly errors: readonly YangError[]) {
    super(
      `${errors[0]?.message}${errors.length > 1 ? ` (and ${count(errors.length - 1, 'more error')})` : ''}`,
    );
  }
}

/** Collects faults, so that one run reports as many as it can. */
export class Diagnostics {
  // By message, because a grouping repeats its faults wherever it is used.
  private readonly errors = new Map<string, YangError>();
  private readonly warnings = new Set<string>();

  constructor(private readonly onWarning: Warn) {}

  attempt<T>(step: () => T): T | undefined {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof YangError)) throw error;
      this.errors.set(error.message, error);
      return undefined;
    }
  }

  warn(statement: Statement, message: string): void {
    const warning = `${statement.location}: ${message}`;
    if (!this.warnings.has(warning)) this.onWarning(warning);
    this.warnings.add(warning);
  }

  /** Fails, except in a module that was written for NSO, whose compiler lets more pass than the RFC does. */
  forgive(statement: Statement, message: string): void {
    if (tailfPrefixOf(statement.root) === undefined) statement.fail(message);
    this.warn(statement, message);
  }

  /** Ends a stage. The next one would only report the consequences of these faults. */
  stopIfFaulty(): void {
    if (this.errors.size > 0) throw new InvalidModules([...this.errors.values()]);
  }
}
