import { z } from 'zod';

const text = z.string();

export const fabricReport = z.strictObject({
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
  isCut: z.boolean().describe('There is more than a picture can hold'),
});

export type FabricReport = z.infer<typeof fabricReport>;
