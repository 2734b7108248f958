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
          role: text,
          isDown: z.boolean(),
          isLocked: z.boolean(),
          pair: z.strictObject({ name: text, type: text }).optional(),
        }),
      ),
      hosts: z.array(z.strictObject({ name: text, switches: z.array(text) })),
    }),
  ),
  isCut: z.boolean().describe('Some sites, switches or hosts are left out, since there are too many'),
});

export type FabricReport = z.infer<typeof fabricReportShape>;
