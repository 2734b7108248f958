// The shapes of the control API's responses. The OpenAPI document and the TypeScript types both come from
// them.
import { z } from 'zod';

const time = z.iso.datetime();
const text = z.string();
const whole = z.int();

const source = {
  source: text.describe('netconf, rest, gui, vmm, control or system'),
  door: text.describe('The same as source').meta({ deprecated: true }),
};

export const changeSummaryShape = z.strictObject({
  number: whole,
  id: text.describe('The transaction id'),
  time,
  user: text,
  ...source,
  address: text.nullable(),
  action: text.describe('The operation or event'),
  label: text.optional().describe("NSO's commit parameter of that name, if the client sent it"),
  comment: text.optional(),
  traceId: text.optional().describe("NSO's commit parameter trace-id"),
  traceContext: z
    .strictObject({ traceparent: text, tracestate: text.optional() })
    .optional()
    .describe('As in W3C Trace Context'),
});

export const changeReportShape = changeSummaryShape.extend({
  diff: text.describe("As NSO's compare-config would show it"),
  truncated: z.boolean().describe('The diff is cut short, or cannot be shown with these modules'),
});

const controllerReportShape = z.strictObject({
  user: text,
  address: text,
  inSync: z
    .boolean()
    .describe('As check-sync would say, by the transaction id. A client that reads no ids goes by its copy'),
  differs: z.boolean().describe('Its copy differs from running, as compare-config would show'),
  isCopyKnown: z.boolean().describe('False if a change of the modules has made its copy unreadable'),
  difference: text.describe('How running differs from its copy, in one line'),
  syncedAt: time,
  readsIds: z.boolean(),
  scope: z.array(text).readonly().nullable().describe('The top-level nodes that it reads; null for all'),
  mayBeUnknown: z
    .boolean()
    .describe('A commit without the id check may have erased its id, so check-sync may say unknown'),
  doubt: text.nullable().describe('What its requests leave open about this verdict'),
  behind: whole,
  missed: z
    .array(changeSummaryShape.extend({ what: text }))
    .describe('The latest changes that it has not seen, newest first'),
});

export const faultReportShape = z.strictObject({
  id: whole,
  kind: text,
  parameters: z.record(text, text),
  hits: whole,
  waiting: whole.describe('How many requests it is delaying now'),
  note: text.nullable().describe('For a race: what its event did the last time'),
});

const deviceStatusShape = z.strictObject({
  name: text,
  port: whole,
  callHome: z
    .strictObject({
      address: text,
      state: z.enum(['waiting', 'calling', 'connected']),
      error: text.nullable().describe('Why the last call failed'),
      hostKey: text.describe('As in a known_hosts file'),
    })
    .optional()
    .describe('For a device that calls home'),
  transactionMode: text,
  autoConfig: z.boolean(),
  nacm: z.boolean(),
  nmda: z.boolean(),
  transactionId: text,
  lastChange: changeSummaryShape,
  candidateModified: z.boolean(),
  locks: z.array(
    z.strictObject({
      on: text,
      user: text,
      ...source,
      sessionId: whole,
      since: time,
      partial: z
        .strictObject({
          id: whole,
          total: whole,
          nodes: z.array(text).describe('The first few of the total'),
        })
        .optional()
        .describe('For a partial lock: its lock-id and its nodes'),
    }),
  ),
  sessions: z.array(z.strictObject({ id: whole, user: text, address: text, since: time })),
  controllers: z.array(controllerReportShape),
  faults: z.array(faultReportShape),
  conditions: z.array(text).describe('Links that are down, random changes under way, and the like'),
});

export const statusReportShape = z.strictObject({ devices: z.array(deviceStatusShape) });

export const historyReportShape = z.strictObject({
  device: text,
  total: whole,
  changes: z.array(changeReportShape).describe('Newest first'),
});

const editReportShape = z.strictObject({
  operation: z.enum(['create', 'delete', 'replace', 'move']),
  path: text,
  before: z.unknown().optional().describe('In the JSON of RFC 7951'),
  after: z.unknown().optional(),
});

export const diffReportShape = z.strictObject({
  device: text,
  subject: text.describe('What is compared with what, in words'),
  diff: text,
  edits: z.array(editReportShape),
});

export const valuesReportShape = z.strictObject({
  device: text,
  nodes: z.array(
    z.strictObject({
      path: text,
      value: text.describe("A leaf's value, an entry's keys joined by commas, or else empty"),
    }),
  ),
});

export const activityReportShape = z.strictObject({
  device: text,
  lastNumber: whole,
  acts: z
    .array(
      z.strictObject({
        number: whole,
        time,
        address: text,
        session: z.strictObject({ id: whole, user: text }).nullable(),
        operation: text.describe(
          'An operation, hello, bad-rpc, or key-exchange for a connection that ended without a login',
        ),
        subjects: z.array(text).readonly().describe('The names of the innermost elements of the request'),
        outcome: text.describe('ok, an error-tag, or no-reply'),
        request: text
          .optional()
          .describe('Its start, with secrets masked, for a minute after a call with text=true'),
        reply: text.optional(),
      }),
    )
    .describe('Oldest first'),
});

export const writeReportShape = z.strictObject({
  device: text,
  summary: text,
  transactionId: text,
  change: changeReportShape.nullable().describe('Null if running has not changed'),
});

export const resetReportShape = writeReportShape.extend({
  warnings: z.array(text).optional().describe('About the file, if there are any'),
});
export type ResetReport = z.infer<typeof resetReportShape>;

export const faultsReportShape = z.strictObject({ device: text, faults: z.array(faultReportShape) });

const described = z.strictObject({ name: text, description: text, parameters: z.record(text, text) });
export const catalogReportShape = z.strictObject({
  events: z.array(described),
  faults: z.array(described),
  operations: z.array(text).describe('What the rpc parameter of a fault can name'),
});

export const errorReportShape = z.strictObject({
  error: z.strictObject({ tag: text.describe('A NETCONF error-tag'), message: text }),
});

const deviceRefusalShape = errorReportShape.extend({ device: text });

export function fleetReportShape<Report>(report: z.ZodType<Report>): z.ZodType<FleetReport<Report>> {
  return z.strictObject({ devices: z.array(z.union([report, deviceRefusalShape])) });
}

/** What each device has answered, in the order of the lab. */
export interface FleetReport<Report> {
  devices: (Report | DeviceRefusal)[];
}

export type DeviceRefusal = z.infer<typeof deviceRefusalShape>;
export type ChangeSummary = z.infer<typeof changeSummaryShape>;
export type ChangeReport = z.infer<typeof changeReportShape>;
export type ControllerReport = z.infer<typeof controllerReportShape>;
export type FaultReport = z.infer<typeof faultReportShape>;
export type FaultsReport = z.infer<typeof faultsReportShape>;
export type DeviceStatus = z.infer<typeof deviceStatusShape>;
export type StatusReport = z.infer<typeof statusReportShape>;
export type HistoryReport = z.infer<typeof historyReportShape>;
export type EditReport = z.infer<typeof editReportShape>;
export type DiffReport = z.infer<typeof diffReportShape>;
export type ValuesReport = z.infer<typeof valuesReportShape>;
export type ActivityReport = z.infer<typeof activityReportShape>;
export type CatalogReport = z.infer<typeof catalogReportShape>;
export type WriteReport = z.infer<typeof writeReportShape>;
export type ErrorReport = z.infer<typeof errorReportShape>;
