import { getOrCreate } from '../../common/collections.js';
import { required, UserError } from '../../common/errors.js';
import { count } from '../../common/wording.js';
import { type Statement, YangError } from './statement.js';
import { tailfPrefixOf } from './tailf.js';
import type { Warning, WarningKind } from './warnings.js';

export const LENIENT_HINT = '--lenient loads what it can of such modules';

/** An import or include of a file that is not found. */
export class MissingModule extends YangError {
  constructor(
    readonly missing: string,
    problem: string,
    statement: Statement,
  ) {
    super(problem, statement);
  }
}

/** All the errors found in a set of modules. The message gives the first of them. */
export class InvalidModules extends UserError {
  /** The errors, with only the first of those that one missing file causes. */
  readonly causes: readonly YangError[];

  constructor(
    readonly errors: readonly YangError[],
    readonly loadsIfLenient = false,
  ) {
    const first = new Map<string, YangError>();
    for (const error of errors) getOrCreate(first, causeKeyOf(error), () => error);
    const causes = [...first.values()];
    const more = causes.length > 1 ? ` (and ${count(causes.length - 1, 'more error')})` : '';
    super(`${causes[0]?.message}${more}${loadsIfLenient ? `; ${LENIENT_HINT}` : ''}`);
    this.causes = causes;
  }
}

/** Equal for errors that have the same cause. */
export function causeKeyOf(error: YangError): string {
  return error instanceof MissingModule ? error.missing : error.message;
}

/**
 * Where a broken rule is only a warning. Lenient loading takes all of them. `ned` is for what NSO's compiler
 * takes, in a NED. `tailf` extends that to any module that imports `tailf-common`.
 */
export type TakenIn = 'lenient' | 'ned' | 'tailf';

const diagnosticsOfRoot = new WeakMap<Statement, Diagnostics>();

/** Throws if the rule that `statement` breaks is enforced. Otherwise it warns, and the caller carries on. */
export function tolerate(statement: Statement, kind: WarningKind, problem: string, takenIn?: TakenIn): void {
  const diagnostics = required(diagnosticsOfRoot.get(statement.root), 'the loading of a statement');
  if (!diagnostics.takes(statement, takenIn)) statement.fail(problem);
  diagnostics.warn(statement, problem, kind);
}

/** Collects errors and warnings, so that one run reports as many as it can. */
export class Diagnostics {
  // Keyed by message, because an error in a grouping is found again at each `uses`.
  private readonly errors = new Map<string, YangError>();
  private readonly kindOfWarning = new Map<string, WarningKind>();

  constructor(
    readonly isLenient: boolean,
    private readonly isNed: boolean,
  ) {}

  get warnings(): Warning[] {
    return [...this.kindOfWarning].map(([text, kind]) => ({ kind, text }));
  }

  /** Makes `tolerate` report here for the statements of a file. */
  watch(root: Statement): void {
    diagnosticsOfRoot.set(root, this);
  }

  takes(statement: Statement, takenIn: TakenIn = 'lenient'): boolean {
    if (this.isLenient || takenIn === 'lenient') return this.isLenient;
    return this.isNed || (takenIn === 'tailf' && tailfPrefixOf(statement.root) !== undefined);
  }

  /**
   * Gives undefined if the step fails. In lenient loading that is a warning of the given kind, so a step must
   * leave nothing half done.
   */
  attempt<T>(step: () => T, kind: WarningKind = 'statement'): T | undefined {
    try {
      return step();
    } catch (error) {
      this.reportThrown(error, kind);
      return undefined;
    }
  }

  /** Reports what a step has thrown, or throws it on if it is no error in a module. */
  reportThrown(error: unknown, kind: WarningKind = 'statement'): void {
    if (!(error instanceof YangError)) throw error;
    this.report(error, kind);
  }

  /** An error or, in lenient loading, a warning of the given kind. */
  report(error: YangError, kind: WarningKind): void {
    if (this.isLenient) this.note(error.message, kind);
    else this.errors.set(error.message, error);
  }

  /** In lenient loading, a step that fails gives a warning and the result of `fallback`. Otherwise it throws. */
  recover<T>(kind: WarningKind, step: () => T, fallback: () => T): T {
    return this.isLenient ? (this.attempt(step, kind) ?? fallback()) : step();
  }

  warn(statement: Statement, message: string, kind: WarningKind = 'style'): void {
    this.note(`${statement.location}: ${message}`, kind);
  }

  note(text: string, kind: WarningKind): void {
    this.kindOfWarning.set(text, kind);
  }

  /** Throws the errors so far. Call it between stages, since the next would only report their consequences. */
  throwIfErrors(): void {
    if (this.errors.size > 0) throw new InvalidModules([...this.errors.values()], true);
  }

  /** Throws the errors so far, together with those for which lenient loading would leave a module out. */
  refuse(more: readonly YangError[], loadsIfLenient: boolean): never {
    for (const error of more) this.errors.set(error.message, error);
    throw new InvalidModules([...this.errors.values()], loadsIfLenient);
  }
}
