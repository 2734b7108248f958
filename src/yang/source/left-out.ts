import { getOrCreate } from '../../common/collections.js';
import { listing } from '../../common/wording.js';
import { causeKeyOf, type Diagnostics } from './diagnostics.js';
import { YangError } from './statement.js';

/** The modules that cannot be read or linked, grouped by the error that causes it. */
export class LeftOut {
  readonly errors: YangError[] = [];
  private readonly byCause = new Map<string, { readonly cause: YangError; readonly names: Set<string> }>();

  add(name: string, cause: YangError): void {
    if (!this.errors.includes(cause)) this.errors.push(cause);
    getOrCreate(this.byCause, causeKeyOf(cause), () => ({ cause, names: new Set<string>() })).names.add(name);
  }

  has(name: string): boolean {
    return [...this.byCause.values()].some(({ names }) => names.has(name));
  }

  /** Gives undefined, and notes the module, if the step fails. */
  attempt<T>(name: string, step: () => T): T | undefined {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof YangError)) throw error;
      this.add(name, error);
      return undefined;
    }
  }

  /** One warning for each cause, beginning with the one that costs the most modules. */
  report(diagnostics: Diagnostics, namesAll: boolean): void {
    for (const { cause, names } of [...this.byCause.values()].sort((a, b) => b.names.size - a.names.size)) {
      const listed = namesAll ? [...names].join(', ') : listing(names);
      diagnostics.note(`${cause.message}; left out: ${listed}`, 'left-out');
    }
  }
}
