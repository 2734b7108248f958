import { cli } from './lab.js';

/** `ned check --json`, with each finding also as a line. */
export async function nedCheck(ned, port, ...words) {
  const { status, stdout, stderr } = await cli([
    'ned',
    'check',
    ned,
    '--port',
    `${port}`,
    '--json',
    ...words,
  ]);
  return { status, stderr, ...reportIn(stdout) };
}

export function reportIn(stdout) {
  const report = JSON.parse(stdout);
  const lines = report.findings?.map(
    (each) => `${each.severity} ${each.kind} ${each.subject}: ${each.message}`,
  );
  return { ...report, lines };
}
