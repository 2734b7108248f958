import { formatLocation } from '../../common/errors.js';
import type { DrillReport } from '../../drill/run.js';
import { stepLines } from '../../drill/transcript.js';
import type { TestSuite } from './write.js';

/** One test case for each drill, with its transcript as the output. */
export function drillSuite(reports: readonly DrillReport[]): TestSuite {
  const cases = reports.map(({ name, file, verdict, reason = '', seconds, steps }) => {
    const failures = steps.flatMap(({ line, step, mismatches }) =>
      mismatches.map(
        ({ expected, got }) => `${formatLocation({ file, line })}: ${step}: expected ${expected}, got ${got}`,
      ),
    );
    const verdicts = {
      passed: undefined,
      failed: { kind: 'failure', lines: failures },
      error: { kind: 'error', lines: [reason] },
      skipped: { kind: 'skipped', lines: [reason] },
    } as const;
    return { name, seconds, verdict: verdicts[verdict], output: steps.flatMap(stepLines) };
  });
  return { name: 'drills', cases };
}
