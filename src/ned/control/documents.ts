import { z } from 'zod';

export const onboardingReportShape = z.strictObject({
  commands: z.array(z.string()).describe('With a placeholder for the password'),
  needsOwnNed: z.boolean().describe('A device has modules of its own, which the exported NED does not fit'),
});

export type OnboardingReport = z.infer<typeof onboardingReportShape>;
