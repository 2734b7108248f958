import { isDeepStrictEqual } from 'node:util';
import { listing, quote } from '../common/wording.js';
import type { ControlClient } from '../http/control/client.js';
import type { ValuesReport } from '../http/control/documents.js';
import type { Expectations } from './drill.js';

/** What came of a step. */
export interface Observation {
  /** For the transcript. */
  readonly summary: string;
  readonly isFailure: boolean;
  /** Undefined if it cannot be known. */
  readonly result?: string;
  readonly message?: string | undefined;
  readonly diff?: readonly string[] | undefined;
  readonly status?: number;
  /** The controller's own words were not seen, so no text is compared. */
  readonly isFromWire?: boolean;
  /** The step was not taken at all, and this was due. */
  readonly insteadOf?: string;
}

export interface Mismatch {
  readonly expected: string;
  readonly got: string;
}

/** A step that expects no particular outcome must succeed. */
export async function judge(
  expect: Expectations,
  seen: Observation,
  lab: ControlClient,
): Promise<Mismatch[]> {
  const { result, error, diff, status, data } = expect;
  if (seen.insteadOf) return [{ expected: seen.insteadOf, got: seen.summary }];
  const mismatches: Mismatch[] = [];
  const demand = (holds: boolean, expected: string, got = seen.summary): void => {
    if (!holds) mismatches.push({ expected, got });
  };
  const shows = (text: string | undefined, part: string): boolean =>
    seen.isFromWire === true || squeezed(text ?? '').includes(squeezed(part));
  if (result !== undefined) demand((seen.result ?? result) === result, result);
  if (status !== undefined) demand(seen.status === status, `status ${status}`);
  if (error !== undefined) {
    demand(seen.isFailure && shows(seen.message, error), `an error with ${quote(error)}`);
  }
  if (diff !== undefined) {
    demand(
      shows(seen.diff?.join('\n'), diff),
      `a diff with ${quote(diff)}`,
      seen.diff?.join('\n') ?? 'no diff',
    );
  }
  if ((result ?? status ?? error ?? diff) === undefined) demand(!seen.isFailure, 'success');
  for (const [xpath, wanted] of data) {
    const { nodes } = await lab.get<ValuesReport>('/values', { xpath });
    const values = nodes.map(({ value }) => value);
    demand(
      isDeepStrictEqual(wanted.toSorted(), values.toSorted()),
      `${shown(wanted)} at ${xpath}`,
      shown(values),
    );
  }
  return mismatches;
}

function shown(values: readonly string[]): string {
  return values.length === 0 ? 'nothing' : listing(values.toSorted().map(quote));
}

function squeezed(text: string): string {
  return text.replace(/\s+/g, ' ').trim();
}
