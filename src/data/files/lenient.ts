import { formatLocation, type Warn } from '../../common/errors.js';
import { count } from '../../common/wording.js';
import { MAX_ERRORS, type RpcError } from '../rpc-error.js';

export interface Finding {
  readonly line: number | undefined;
  readonly error: RpcError;
  /** A tree cannot hold an unknown node, a value outside its type or a second copy of a node. */
  readonly isLeftOut: boolean;
}

export interface Leniency {
  /** Takes a file with errors in its data, and warns of them. */
  readonly lenient?: boolean | undefined;
  /** Lists every error, in place of the first few. */
  readonly allWarnings?: boolean | undefined;
}

const MOST_LISTED = 20;

/** What `--lenient` would do about these errors, for the message that refuses them. */
export function lenientRemedy(findings: readonly Finding[]): string {
  return findings.some(({ isLeftOut }) => isLeftOut)
    ? '--lenient loads the file without the nodes that do not fit'
    : '--lenient loads the file as it is';
}

/** Lists what is left out first, since that can be the cause of a broken constraint. */
export function warnOfFindings(
  file: string,
  findings: readonly Finding[],
  { allWarnings }: Leniency,
  warn: Warn,
): void {
  for (const isLeftOut of [true, false]) {
    const group = findings.filter((each) => each.isLeftOut === isLeftOut);
    if (group.length === 0) continue;
    const amount = `${group.length >= MAX_ERRORS ? 'at least ' : ''}${count(group.length, 'error')}`;
    const listed = allWarnings ? group : group.slice(0, MOST_LISTED);
    const outcome = isLeftOut
      ? `data that does not fit the modules is left out (${amount})`
      : `data that breaks a constraint is kept, and blocks no other change (${amount})`;
    warn(
      `${file}: ${outcome}${listed.length < group.length ? `; the first ${listed.length} follow, and --all-warnings lists all` : ''}`,
    );
    for (const { line, error } of listed) {
      warn(`${formatLocation({ file, line })}: ${isLeftOut ? 'left out' : 'kept'}: ${error.describe()}`);
    }
  }
}
