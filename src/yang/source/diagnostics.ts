import { UserError, type Warn } from '../../common/errors.js';
import { count } from '../../common/wording.js';
import { type Statement, YangError } from './statement.js';
import { tailfPrefixOf } from './tailf.js';

/** All the errors found in a set of modules. The message gives the first of them. */
export class InvalidModules extends UserError {
  constructor(readonly errors: readonly YangError[]) {
    super(
      `${errors[0]?.message}${errors.length > 1 ? ` (and ${count(errors.length - 1, 'more error')})` : ''}`,
    );
  }
}

/** Collects errors, so that one run reports as many as it can. */
export class Diagnostics {
  // Keyed by message, because an error in a grouping is found again at each `uses`.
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

  /**
   * An error, but only a warning in a module that imports `tailf-common`: NSO's compiler is laxer than the RFC.
   */
  failUnlessTailf(statement: Statement, message: string): void {
    if (tailfPrefixOf(statement.root) === undefined) statement.fail(message);
    this.warn(statement, message);
  }

  /** Throws the errors so far. Call it between stages, since the next would only report their consequences. */
  throwIfErrors(): void {
    if (this.errors.size > 0) throw new InvalidModules([...this.errors.values()]);
  }
}
