import { isDeepStrictEqual } from 'node:util';
import { listing, quote } from '../common/wording.js';
import type { ControlClient } from '../http/control/client.js';
import type { ValuesReport } from '../http/control/documents.js';
import { MASK, maskXPath } from '../yang/secrets/mask-xpath.js';
import { secretNamesOf } from '../yang/secrets/secret-nodes.js';
import type { Expectations } from './drill.js';

/** The observed result of a step. */
export interface Observation {
  /** One line for the transcript. */
  readonly summary: string;
  readonly isFailure: boolean;
  /** The controller's result, such as `in-sync`. Undefined if it could not be observed. */
  readonly result?: string;
  readonly message?: string | undefined;
  readonly diff?: readonly string[] | undefined;
  readonly status?: number;
  /**
   * The result was inferred from NETCONF traffic. The controller's output was not seen, so no text is
   * compared.
   */
  readonly isFromWire?: boolean;
  /** Set if the person did something else, or nothing. It names the action that was expected. */
  readonly insteadOf?: string;
}

export interface Mismatch {
  readonly expected: string;
  readonly got: string;
}

/**
 * Lists the expectations of a step that were not met. A step that expects no particular outcome must succeed.
 */
export async function checkExpectations(
  expect: Expectations,
  observed: Observation,
  lab: ControlClient,
): Promise<Mismatch[]> {
  const { result, error, diff, status, changedBy, data } = expect;
  if (observed.insteadOf) return [{ expected: observed.insteadOf, got: observed.summary }];
  const mismatches: Mismatch[] = [];
  const check = (holds: boolean, expected: string, got = observed.summary): void => {
    if (!holds) mismatches.push({ expected, got });
  };
  const shows = (text: string | undefined, part: string): boolean =>
    observed.isFromWire === true || collapseSpaces(text ?? '').includes(collapseSpaces(part));
  if (result !== undefined) check((observed.result ?? result) === result, result);
  if (status !== undefined) check(observed.status === status, `status ${status}`);
  if (error !== undefined) {
    check(observed.isFailure && shows(observed.message, error), `an error with ${quote(error)}`);
  }
  if (diff !== undefined) {
    check(
      shows(observed.diff?.join('\n'), diff),
      `a diff with ${quote(diff)}`,
      observed.diff?.join('\n') ?? 'no diff',
    );
  }
  if ((result ?? status ?? error ?? diff) === undefined) check(!observed.isFailure, 'success');
  if (changedBy !== undefined) {
    const { user } = (await lab.deviceStatus()).lastChange;
    check(user === changedBy, `a latest change by ${changedBy}`, `one by ${user}`);
  }
  for (const [xpath, wanted] of data) {
    const { nodes } = await lab.get<ValuesReport>('/values', { xpath });
    const values = nodes.map(({ value }) => value);
    const isOfSecret =
      values.includes(MASK) || secretNamesOf(undefined).has(xpath.slice(xpath.lastIndexOf('/') + 1));
    check(
      isDeepStrictEqual(wanted.toSorted(), values.toSorted()),
      `${formatValues(isOfSecret ? wanted.map(() => MASK) : wanted)} at ${maskXPath(xpath, undefined)}`,
      formatValues(values),
    );
  }
  return mismatches;
}

function formatValues(values: readonly string[]): string {
  return values.length === 0 ? 'nothing' : listing(values.toSorted().map(quote));
}

function collapseSpaces(text: string): string {
  return text.replace(/\s+/g, ' ').trim();
}
