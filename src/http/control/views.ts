// The answers that serve the console.
import { z } from 'zod';
import { changeSummary } from './documents.js';

const text = z.string();
const whole = z.int();
const controller = { user: text, address: text };

export const devicesReport = z.strictObject({
  devices: z.array(z.strictObject({ name: text, port: whole, isOutOfSync: z.boolean() })),
});

export const timelineReport = z.strictObject({
  changes: z.array(changeSummary).describe('The latest, oldest first'),
  syncs: z
    .array(
      z.strictObject({
        ...controller,
        time: z.iso.datetime(),
        number: whole.describe('The last change that the read included'),
        formerNumber: whole.nullable().describe('The last that the controller had before'),
      }),
    )
    .describe('The latest reads of all of running, oldest first'),
  controllers: z.array(z.strictObject({ ...controller, syncedNumber: whole })),
});

export const treeReport = z.strictObject({
  nodes: z.array(
    z.strictObject({
      id: text.optional().describe('For asking what is inside it'),
      name: text,
      value: text.optional().describe("A leaf's value, or an entry's keys"),
      title: text.optional().describe('The name of an entry that has other keys'),
      size: whole.optional().describe('The entries of a whole list'),
      within: text.optional().describe('Where a match is'),
    }),
  ),
  hasMore: z.boolean(),
});

export type DevicesReport = z.infer<typeof devicesReport>;
export type TimelineReport = z.infer<typeof timelineReport>;

export type TreeReport = z.infer<typeof treeReport>;
