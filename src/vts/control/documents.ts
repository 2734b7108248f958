import { z } from 'zod';

const text = z.string();

export const fabricReportShape = z.strictObject({
  sites: z.array(
    z.strictObject({
      id: text,
      name: text,
      switches: z.array(
        z.strictObject({
          name: text,
          role: text.describe('Its device-use'),
          isVtsr: z
            .boolean()
            .describe('It is in an xrvr-group: a virtual router, with no place among the leaves'),
          isRouteReflector: z.boolean(),
          isDown: z.boolean(),
          isLocked: z.boolean(),
          hasMissed: z.boolean().describe('A change has not reached it'),
          isEdited: z.boolean().describe('It was changed without VTS'),
          pair: z.strictObject({ name: text, type: text }).optional(),
        }),
      ),
      links: z.array(z.strictObject({ from: text, to: text })).describe('The cables between its switches'),
      areLinksInferred: z
        .boolean()
        .describe('The inventory has no such cable, so each leaf is taken to reach each spine'),
      hosts: z.array(z.strictObject({ name: text, switches: z.array(text) })),
    }),
  ),
  isCut: z.boolean().describe('Some sites, switches or hosts are left out, since there are too many'),
});

export type FabricReport = z.infer<typeof fabricReportShape>;

const names = z.array(text);

/** Each member is named after the parameter of an event that takes one of its values. */
export const choicesReportShape = z.strictObject({
  site: names,
  device: names,
  pair: names,
  host: names,
  tenant: names,
  group: names,
});

export type ChoicesReport = z.infer<typeof choicesReportShape>;

const lines = z.array(text);

export const switchReportShape = z.strictObject({
  name: text,
  os: z.enum(['nx-os', 'ios-xr']),
  adminState: text,
  isDown: z.boolean(),
  differs: z.boolean().describe('It does not hold what VTS intends'),
  config: lines.describe('What it holds, in its own CLI'),
  intended: lines.describe('What VTS intends for it'),
  diff: lines.describe('From intended to config, with + or - in column one'),
  missed: lines.describe('The changes that have not reached it, as such a diff'),
  edited: lines.describe('The changes that were made to it without VTS'),
  adopted: lines.describe('The changes that VTS has read from it with sync-from'),
});

export type SwitchReport = z.infer<typeof switchReportShape>;
