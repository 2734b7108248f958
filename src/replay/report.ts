import { formatLocation } from '../common/errors.js';
import { count } from '../common/wording.js';
import type { Difference } from './compare/data.js';
import type { TraceFormat } from './trace/records.js';

export interface DifferingReply {
  /** Where the request is in the trace. */
  readonly file: string;
  readonly line: number;
  readonly sessionId: string | null;
  readonly messageId: string | null;
  readonly operation: string | null;
  readonly differences: readonly Difference[];
}

export interface ReplayReport {
  readonly format: TraceFormat;
  readonly sessions: number;
  readonly requests: number;
  /** How many of the requests have a reply in the trace. */
  readonly compared: number;
  /** How many the trace has. They are not compared. */
  readonly notifications: number;
  readonly differing: readonly DifferingReply[];
}

const MOST_SHOWN = 20;

export function renderReport(report: ReplayReport): string[] {
  const { format, sessions, requests, compared, notifications, differing } = report;
  const verdict =
    differing.length === 0
      ? `no difference in ${count(compared, 'reply', 'replies')}`
      : `${differing.length} of ${count(compared, 'reply', 'replies')} ${differing.length === 1 ? 'differs' : 'differ'}`;
  const skipped = [
    ...(requests > compared ? [`${count(requests - compared, 'request')} with no reply in the trace`] : []),
    ...(notifications > 0 ? [count(notifications, 'notification')] : []),
  ];
  return [
    ...differing.flatMap(renderReply),
    `Replayed ${count(requests, 'request')} in ${count(sessions, 'session')}: ${verdict}.`,
    ...(skipped.length > 0 ? [`Not compared: ${skipped.join(', and ')}.`] : []),
    ...(format === 'raw'
      ? ["NSO's raw format is inferred. If a result looks wrong, use a pretty trace."]
      : []),
  ];
}

function renderReply(reply: DifferingReply): string[] {
  const { sessionId, messageId, operation, differences } = reply;
  const request = operation === null ? 'a malformed request' : `<${operation}>`;
  const rest = differences.length - MOST_SHOWN;
  return [
    `${formatLocation(reply)}: ${request}, session ${sessionId ?? 'unknown'}, message-id ${messageId ?? 'none'}`,
    ...differences
      .slice(0, MOST_SHOWN)
      .flatMap(({ path, trace, device }) => [
        ...(path ? [`  ${path}`] : []),
        `    trace:  ${trace}`,
        `    device: ${device}`,
      ]),
    ...(rest > 0 ? [`  and ${rest} more, which --json lists`] : []),
  ];
}
