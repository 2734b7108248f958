import { count } from '../../common/wording.js';
import { type Coverage, type Finding, KINDS, type Report } from './report.js';

/** The most findings of one kind that the text report shows. JSON and JUnit list them all. */
const MOST_SHOWN = 100;

export const findingLine = ({ severity, kind, subject, message }: Finding): string =>
  `${severity} [${kind}] ${subject}: ${message}`;

export function renderReport({ ok, strict, modules, findings, coverage, advice }: Report): string[] {
  const shown = KINDS.flatMap((kind) => {
    const lines = findings.filter((finding) => finding.kind === kind).map(findingLine);
    const isCut = lines.length > MOST_SHOWN && kind !== 'unreached' && kind !== 'remainder';
    return isCut
      ? [
          ...lines.slice(0, MOST_SHOWN),
          `and ${lines.length - MOST_SHOWN} more of [${kind}], which --json lists`,
        ]
      : lines;
  });
  const errors = findings.filter(({ severity }) => severity === 'error').length;
  const verdict = ok ? 'passed' : (strict ? findings.length : errors) > 0 ? 'failed' : 'incomplete';
  return [
    ...shown,
    ...(advice === undefined ? [] : [advice]),
    ...(coverage ? renderCoverage(coverage) : []),
    `${verdict}: ${count(modules.length, 'module')} in common, ${count(errors, 'error')}, ${count(findings.length - errors, 'warning')}`,
  ];
}

export function renderCoverage({ reached, total, writes, refusals, restored, stopped }: Coverage): string[] {
  return [
    ...(stopped === undefined ? [] : [`Stopped early: ${stopped}`]),
    `Reached ${reached} of ${count(total, 'configurable node')} in ${count(writes, 'write')}, of which the device refused ${refusals}.`,
    restored
      ? 'Running is as it was at the start.'
      : 'RUNNING IS NOT AS IT WAS AT THE START: see [remainder] above.',
  ];
}
