import { count } from '../common/wording.js';
import type { Mismatch } from './expectations.js';
import type { StepReport } from './run-step.js';
import type { DrillReport } from './run.js';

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

function mismatchLines({ expected, got }: Mismatch): string[] {
  return [
    `expected: ${expected}`,
    ...got.split('\n').map((text, index) => (index === 0 ? 'got:' : '').padEnd(10) + text),
  ];
}
