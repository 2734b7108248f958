import { findingLine, renderCoverage } from '../../ned/check/render.js';
import { type Finding, KINDS, type Report } from '../../ned/check/report.js';
import type { TestCase, TestSuite } from './write.js';

/** One test case for each kind of finding, so that a CI server sees the same cases in every run. */
export function nedCheckSuite({ strict, checked, findings, coverage }: Report): TestSuite {
  const cases = KINDS.map((kind): TestCase => {
    const lines = (severity: Finding['severity']): string[] =>
      findings.filter((each) => each.kind === kind && each.severity === severity).map(findingLine);
    if (!checked.includes(kind)) return { name: kind, verdict: { kind: 'skipped', lines: ['not checked'] } };
    const errors = [...lines('error'), ...(strict ? lines('warning') : [])];
    return {
      name: kind,
      verdict: errors.length > 0 ? { kind: 'failure', lines: errors } : undefined,
      output: strict ? [] : lines('warning'),
    };
  });
  if (coverage) {
    const verdict =
      coverage.stopped === undefined ? undefined : ({ kind: 'error', lines: [coverage.stopped] } as const);
    cases.push({ name: 'coverage', verdict, output: renderCoverage(coverage) });
  }
  return { name: 'ned check', cases };
}
