// The shapes of the responses that only the web console uses.
import { z } from 'zod';
import { changeSummaryShape } from './documents.js';

const text = z.string();
const whole = z.int();
const controller = { user: text, address: text };

export const devicesReportShape = z.strictObject({
  devices: z.array(
    z.strictObject({ name: text, port: whole, isOutOfSync: z.boolean(), differsSilently: z.boolean() }),
  ),
});

export const timelineReportShape = z.strictObject({
  changes: z.array(changeSummaryShape).describe('The latest, oldest first'),
  syncs: z
    .array(
      z.strictObject({
        ...controller,
        kind: z.enum(['sync-from', 'sync-to']),
        time: z.iso.datetime(),
        number: whole.describe('The last change that the read included'),
        formerNumber: whole.nullable().describe('The last that the controller had before'),
      }),
    )
    .describe('The latest syncs, oldest first'),
  controllers: z.array(z.strictObject({ ...controller, syncedNumber: whole })),
});

export const treeReportShape = z.strictObject({
  nodes: z.array(
    z.strictObject({
      id: text.optional().describe('Pass it to /tree to get the children of this node'),
      name: text,
      value: text.optional().describe("A leaf's value, or an entry's keys"),
      title: text.optional().describe('The name of an entry that has other keys'),
      size: whole.optional().describe('The entries of a whole list'),
      within: text.optional().describe('The path of the parent of a search result'),
    }),
  ),
  hasMore: z.boolean(),
});

export type DevicesReport = z.infer<typeof devicesReportShape>;
export type TimelineReport = z.infer<typeof timelineReportShape>;

export type TreeReport = z.infer<typeof treeReportShape>;
