import { UserError } from '../common/errors.js';
import { count } from '../common/wording.js';
import type { XmlTag } from '../xml/reader.js';
import { formatPath, type InstancePath } from '../yang/instance-path.js';

/** RFC 6241 appendix A, each with the error-type that it has unless another is given. */
const ERROR_TYPES = {
  'in-use': 'protocol',
  'invalid-value': 'application',
  'too-big': 'rpc',
  'missing-attribute': 'application',
  'bad-attribute': 'application',
  'unknown-attribute': 'application',
  'missing-element': 'application',
  'bad-element': 'application',
  'unknown-element': 'application',
  'unknown-namespace': 'application',
  'access-denied': 'application',
  'lock-denied': 'protocol',
  'resource-denied': 'application',
  'rollback-failed': 'application',
  'data-exists': 'application',
  'data-missing': 'application',
  'operation-not-supported': 'protocol',
  'operation-failed': 'application',
  'partial-operation': 'application',
  'malformed-message': 'rpc',
} as const;

export type ErrorTag = keyof typeof ERROR_TYPES;
export const ERROR_TAGS = Object.keys(ERROR_TYPES) as ErrorTag[];
export type ErrorType = 'transport' | 'rpc' | 'protocol' | 'application';

/** RFC 6241 appendix A and RFC 7950 section 15. */
export interface ErrorInfo {
  readonly 'bad-attribute'?: string;
  readonly 'bad-element'?: string;
  readonly 'bad-namespace'?: string;
  readonly 'session-id'?: string;
  readonly 'missing-choice'?: string;
  readonly 'non-unique'?: readonly InstancePath[];
  /** The elements that another standard defines for an error of its own. */
  readonly xml?: string;
}

export interface ErrorDetails {
  readonly type?: ErrorType;
  readonly appTag?: string | undefined;
  readonly path?: InstancePath;
  /** For an error in the request itself: the start tag of the element that has it. */
  readonly element?: XmlTag | undefined;
  /** For code that does not have the request: the local names of the elements, from the operation down. */
  readonly parameterPath?: readonly string[];
  readonly info?: ErrorInfo;
  /** The line of the error in the document that was read. */
  readonly line?: number | undefined;
}

/** An `<rpc-error>` (RFC 6241 section 4.3). Other protocols translate it into their own form of error. */
export class RpcError extends UserError {
  readonly type: ErrorType;
  /** Further errors of the same request. */
  others: readonly RpcError[] = [];

  constructor(
    readonly tag: ErrorTag,
    message: string,
    readonly details: ErrorDetails = {},
  ) {
    super(message);
    this.type = details.type ?? ERROR_TYPES[tag];
  }

  get all(): RpcError[] {
    return [this, ...this.others];
  }

  /** Path and message in one line. */
  describe(): string {
    const { path } = this.details;
    const more = this.others.length > 0 ? ` (and ${count(this.others.length, 'more error')})` : '';
    return `${path?.length ? `${formatPath(path)}: ` : ''}${this.message}${more}`;
  }
}

/** The most errors that are collected for one request, which could otherwise have one for each node. */
export const MAX_ERRORS = 1000;

export function throwIfAny(errors: readonly RpcError[]): void {
  const [first, ...others] = errors;
  if (!first) return;
  first.others = others;
  throw first;
}
