import { formatLocation } from '../common/errors.js';
import { count } from '../common/wording.js';
import type { TestSuite } from '../xml/junit.js';
import type { Mismatch } from './judge.js';
import type { DrillReport, StepReport } from './run.js';

export function stepLines({ line, step, summary, mismatches }: StepReport): string[] {
  if (mismatches.length === 0) return [`  ok    ${step}${summary && `: ${summary}`}`];
  return [
    `  FAIL  ${step}${line === undefined ? '' : ` (line ${line})`}`,
    ...mismatches.flatMap(mismatchLines).map((text) => `          ${text}`),
  ];
}

export function endLines({ verdict, reason }: DrillReport): string[] {
  return reason === undefined ? [] : [`  ${verdict === 'error' ? 'ERROR' : 'skip '} ${reason}`];
}

export function totalLine(reports: readonly DrillReport[]): string {
  const words = { passed: 'passed', failed: 'failed', error: 'could not be played', skipped: 'skipped' };
  const parts = Object.entries(words).flatMap(([verdict, word]) => {
    const names = reports.filter((report) => report.verdict === verdict).map(({ name }) => name);
    return names.length === 0
      ? []
      : `${names.length} ${word}${verdict === 'passed' ? '' : ` (${names.join(', ')})`}`;
  });
  return `${count(reports.length, 'drill')}: ${parts.join(', ')}`;
}

export function testSuiteOf(reports: readonly DrillReport[]): TestSuite {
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

function mismatchLines({ expected, got }: Mismatch): string[] {
  return [
    `expected: ${expected}`,
    ...got.split('\n').map((text, index) => (index === 0 ? 'got:' : '').padEnd(10) + text),
  ];
}
