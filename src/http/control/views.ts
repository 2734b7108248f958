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

/** What can be wrong with a device, the most urgent first. */
export const TROUBLES = [
  'out-of-sync',
  'differs-silently',
  'locks',
  'faults',
  'conditions',
  'never-synced',
] as const;

export const overviewReportShape = z.strictObject({
  total: whole.describe('The devices of the lab'),
  troubles: z.record(z.enum(TROUBLES), whole).describe('How many devices have each'),
  untroubled: whole,
  controllers: z
    .array(
      z.strictObject({
        name: text.describe('USER@ADDRESS'),
        devices: z.record(z.enum(['in-sync', 'out-of-sync', 'differs-silently']), whole),
      }),
    )
    .describe('By name. Of more than 20, those with the most drift'),
  controllerCount: whole,
  matching: whole.describe('The devices that match the query'),
  devices: z
    .array(
      z.strictObject({
        name: text,
        port: whole,
        troubles: z.array(z.enum(TROUBLES)),
        controllers: z.array(
          z.strictObject({
            name: text,
            state: z.enum(['in-sync', 'out-of-sync', 'differs-silently']),
            syncedAt: z.iso.datetime(),
          }),
        ),
        lockedBy: z.array(text).describe('The users who hold a lock'),
        faults: z.array(text).describe('The kinds that are on'),
        conditions: z.array(text),
        sessions: whole,
        lastChange: changeSummaryShape,
      }),
    )
    .describe('One page of them, the most urgent first'),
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
        differedSince: whole
          .optional()
          .describe('If it ends a silent drift: the change with which that began'),
      }),
    )
    .describe('The latest syncs, oldest first'),
  controllers: z.array(
    z.strictObject({
      ...controller,
      syncedNumber: whole,
      differsSince: whole.optional().describe('The change since which its copy differs silently'),
    }),
  ),
  now: z.iso.datetime().describe("The lab's clock"),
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
export type Trouble = (typeof TROUBLES)[number];
export type OverviewReport = z.infer<typeof overviewReportShape>;
export type TimelineReport = z.infer<typeof timelineReportShape>;

export type TreeReport = z.infer<typeof treeReportShape>;
