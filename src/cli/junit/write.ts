import { printable, printableLines } from '../../common/wording.js';

export interface TestCase {
  readonly name: string;
  readonly seconds?: number;
  /** Absent if the test passed. A `failure` is a wrong result, and an `error` means that it could not run. */
  readonly verdict?:
    { readonly kind: 'failure' | 'error' | 'skipped'; readonly lines: readonly string[] } | undefined;
  readonly output?: readonly string[];
}

export interface TestSuite {
  readonly name: string;
  readonly cases: readonly TestCase[];
}

/** xmlbuilder2 leaves an `&` alone if it starts something like an entity, so each one is escaped here. */
const literal = (text: string): string => text.replaceAll('&', '&amp;');
const attribute = (text: string): string => literal(printable(text));
const content = (lines: readonly string[]): string => literal(printableLines(lines.join('\n')));

/** Writes the JUnit XML that CI servers read. */
export async function writeJunit(suites: readonly TestSuite[]): Promise<string> {
  const { create } = await import('xmlbuilder2');
  const root = create({ version: '1.0', encoding: 'UTF-8', invalidCharReplacement: '\ufffd' }).ele(
    'testsuites',
    totals(suites.flatMap(({ cases }) => cases)),
  );
  for (const { name: suiteName, cases } of suites) {
    const suite = root.ele('testsuite', { name: attribute(suiteName), ...totals(cases) });
    for (const { name, seconds = 0, verdict, output = [] } of cases) {
      const test = suite.ele('testcase', {
        classname: attribute(suiteName),
        name: attribute(name),
        time: seconds.toFixed(3),
      });
      if (verdict) {
        test
          .ele(verdict.kind, { message: attribute(verdict.lines[0]?.split('\n')[0] ?? '') })
          .txt(content(verdict.lines));
      }
      if (output.length > 0) test.ele('system-out').txt(content(output));
    }
  }
  return `${root.end({ prettyPrint: true })}\n`;
}

function totals(cases: readonly TestCase[]): Record<string, number | string> {
  const having = (kind: string): number => cases.filter(({ verdict }) => verdict?.kind === kind).length;
  return {
    tests: cases.length,
    failures: having('failure'),
    errors: having('error'),
    skipped: having('skipped'),
    time: cases.reduce((sum, { seconds = 0 }) => sum + seconds, 0).toFixed(3),
  };
}
