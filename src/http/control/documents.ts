// What the control API answers with. The OpenAPI document and the command line's types both come from here.
import { z } from 'zod';

const time = z.iso.datetime();
const text = z.string();
const whole = z.int();

const source = {
  source: text.describe('netconf, rest, gui, vmm, control or system'),
  door: text.describe('The same as source').meta({ deprecated: true }),
};

export const changeSummary = z.strictObject({
  number: whole,
  id: text.describe('The transaction id'),
  time,
  user: text,
  ...source,
  address: text.nullable(),
  action: text.describe('The operation or event'),
});

export const changeReport = changeSummary.extend({
  diff: text.describe("As NSO's compare-config would show it"),
  truncated: z.boolean().describe('The diff is cut short, or cannot be shown with these modules'),
});

const controllerReport = z.strictObject({
  user: text,
  address: text,
  inSync: z.boolean().describe('By the transaction id, which is all that check-sync compares'),
  differs: z.boolean().describe('Its copy differs from running, as compare-config would show'),
  difference: text.describe('How running differs from its copy, in one line'),
  syncedAt: time,
  behind: whole,
  missed: z
    .array(changeSummary.extend({ what: text }))
    .describe('The latest changes that it has not seen, newest first'),
});

export const faultReport = z.strictObject({
  id: whole,
  kind: text,
  parameters: z.record(text, text),
  hits: whole,
  waiting: whole.describe('How many requests it is holding up'),
  note: text.nullable().describe('How its last hit went'),
});

const deviceStatus = z.strictObject({
  name: text,
  port: whole,
  transactionMode: text,
  autoConfig: z.boolean(),
  transactionId: text,
  lastChange: changeSummary,
  candidateModified: z.boolean(),
  locks: z.array(z.strictObject({ on: text, user: text, ...source, sessionId: whole, since: time })),
  sessions: z.array(z.strictObject({ id: whole, user: text, address: text, since: time })),
  controllers: z.array(controllerReport),
  faults: z.array(faultReport),
  conditions: z.array(text).describe('Links that are down, random changes under way, and the like'),
});

export const statusReport = z.strictObject({ devices: z.array(deviceStatus) });

export const historyReport = z.strictObject({
  device: text,
  total: whole,
  changes: z.array(changeReport).describe('Newest first'),
});

const editReport = z.strictObject({
  operation: z.enum(['create', 'delete', 'replace', 'move']),
  path: text,
  before: z.unknown().optional().describe('In the JSON of RFC 7951'),
  after: z.unknown().optional(),
});

export const diffReport = z.strictObject({
  device: text,
  subject: text.describe('What is compared with what, in words'),
  diff: text,
  edits: z.array(editReport),
});

export const valuesReport = z.strictObject({
  device: text,
  nodes: z.array(
    z.strictObject({
      path: text,
      value: text.describe("A leaf's value, an entry's keys joined by commas, or else empty"),
    }),
  ),
});

export const activityReport = z.strictObject({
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

export const writeReport = z.strictObject({
  device: text,
  summary: text,
  transactionId: text,
  change: changeReport.nullable().describe('Null if running has not changed'),
});

export const faultsReport = z.strictObject({ device: text, faults: z.array(faultReport) });

const described = z.strictObject({ name: text, description: text, parameters: z.record(text, text) });
export const catalogReport = z.strictObject({ events: z.array(described), faults: z.array(described) });

export const errorReport = z.strictObject({
  error: z.strictObject({ tag: text.describe('A NETCONF error-tag'), message: text }),
});

const deviceRefusal = errorReport.extend({ device: text });

export function fleetReport<Report>(report: z.ZodType<Report>): z.ZodType<FleetReport<Report>> {
  return z.strictObject({ devices: z.array(z.union([report, deviceRefusal])) });
}

/** What each device has answered, in the order of the lab. */
export interface FleetReport<Report> {
  devices: (Report | DeviceRefusal)[];
}

export type DeviceRefusal = z.infer<typeof deviceRefusal>;
export type ChangeSummary = z.infer<typeof changeSummary>;
export type ChangeReport = z.infer<typeof changeReport>;
export type ControllerReport = z.infer<typeof controllerReport>;
export type FaultReport = z.infer<typeof faultReport>;
export type FaultsReport = z.infer<typeof faultsReport>;
export type DeviceStatus = z.infer<typeof deviceStatus>;
export type StatusReport = z.infer<typeof statusReport>;
export type HistoryReport = z.infer<typeof historyReport>;
export type EditReport = z.infer<typeof editReport>;
export type DiffReport = z.infer<typeof diffReport>;
export type ValuesReport = z.infer<typeof valuesReport>;
export type ActivityReport = z.infer<typeof activityReport>;
export type CatalogReport = z.infer<typeof catalogReport>;
export type WriteReport = z.infer<typeof writeReport>;
export type ErrorReport = z.infer<typeof errorReport>;
