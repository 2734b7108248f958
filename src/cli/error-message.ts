import { causeOf, errorCode, UserError } from '../common/errors.js';
import { remedyForOpenFiles } from '../common/open-files.js';

/** What to tell the user about an error that ends a command. */
export function messageOf(error: unknown): string {
  if (error instanceof UserError) return error.message;
  const cause = causeOf(error);
  const remedy = remedyForOpenFiles(error);
  if (remedy) return `${cause}; ${remedy}`;
  if (errorCode(error)?.endsWith('MODULE_NOT_FOUND')) {
    return `a part of the program is missing, so install it again: ${cause.split('\n')[0]}`;
  }
  if (!(error instanceof Error && 'syscall' in error)) return `internal error: ${cause}`;
  if (error.syscall === 'uv_cwd') return `the current folder cannot be used: ${cause}`;
  return `${String('path' in error ? error.path : error.syscall)}: ${cause}`;
}
