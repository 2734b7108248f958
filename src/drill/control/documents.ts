import { z } from 'zod';

const text = z.string();

export const drillsReportShape = z.strictObject({
  drills: z.array(
    z.strictObject({
      name: text,
      title: text,
      steps: z.int(),
      skipReason: text.nullable().describe('Why a person cannot play it on this device'),
    }),
  ),
});

const runShape = z.strictObject({
  name: text,
  title: text,
  verdict: z.enum(['passed', 'failed', 'skipped', 'error']).nullable().describe('Null while it is under way'),
  reason: text.nullable().describe('For skipped and error'),
  changeBefore: z
    .int()
    .describe('A rollback to this change brings back the configuration from before the drill'),
  stepCount: z.int(),
  steps: z
    .array(
      z.strictObject({
        said: z.array(text).describe('What the drill has said before it'),
        step: text,
        isTrainees: z.boolean().describe('The person did it, and not the lab'),
        summary: text,
        mismatches: z.array(z.strictObject({ expected: text, got: text })).readonly(),
      }),
    )
    .describe('Those that are done. One with a mismatch has failed'),
  said: z.array(text).describe('What the drill has said since the last of them'),
  task: z
    .strictObject({
      number: z.int().describe('Send it to /drill-run/done'),
      commands: z.array(text).readonly().describe('For ncs_cli -J'),
      hidesCommands: z.boolean().describe('The person should work them out from what was said'),
      isRetry: z.boolean().describe('Nothing reached the simulator at the first attempt'),
    })
    .nullable()
    .describe('What the drill waits for the person to do'),
});

export const drillRunReportShape = z.strictObject({ device: text, run: runShape.nullable() });

export type DrillsReport = z.infer<typeof drillsReportShape>;
export type DrillRunReport = z.infer<typeof drillRunReportShape>;
export type RunReport = z.infer<typeof runShape>;
