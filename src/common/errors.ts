import { getSystemErrorMap } from 'node:util';

export interface Location {
  readonly file: string;
  readonly line?: number | undefined;
}

/** An error that the user can fix. Its message is shown as it is, with no stack trace. */
export class UserError extends Error {
  constructor(message: string, location?: Location) {
    super(location ? `${formatLocation(location)}: ${message}` : message);
  }
}

/** Several errors that are reported together, one on each line of the message. */
export class UserErrors extends UserError {
  constructor(readonly messages: readonly string[]) {
    super(messages.join('\n'));
  }
}

export type Warn = (message: string) => void;

export function formatLocation({ file, line }: Location): string {
  return line === undefined ? file : `${file}:${line}`;
}

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

export function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && error.message.includes('call stack');
}

/** The cause in words, without the call and the path that Node adds to a system error. */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const errno = 'errno' in error && typeof error.errno === 'number' ? error.errno : undefined;
  return (errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1]) ?? error.message;
}

/** Unwraps a value that an invariant of the program guarantees. */
export function required<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new Error(`${what} is missing`);
  return value;
}
