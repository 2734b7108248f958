/** What a client has said about its change. It has no effect on the change, and is kept in the history. */
export interface CommitMetadata {
  readonly label?: string;
  readonly comment?: string;
  /** NSO's `trace-id`, which the trace context has replaced. */
  readonly traceId?: string;
  /** As in W3C Trace Context. */
  readonly traceContext?: { readonly traceparent: string; readonly tracestate?: string };
}
