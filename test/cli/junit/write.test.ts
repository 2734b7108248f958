import test from 'ava';
import { XmlDocument } from 'libxml2-wasm';
import { writeJunit } from '../../../src/cli/junit/write.js';

async function valuesAt(suites, ...paths) {
  const document = XmlDocument.fromString(await writeJunit(suites));
  const values = paths.map((path) => document.eval(`string(${path})`));
  document.dispose();
  return values;
}

test('each kind of verdict is counted', async (t) => {
  const kinds = ['failure', 'failure', 'error', 'skipped', undefined];
  const cases = kinds.map((kind) => ({ name: 'a', seconds: 0.5, verdict: kind && { kind, lines: ['why'] } }));
  const totals = ['tests', 'failures', 'errors', 'skipped', 'time'].map((name) => `/testsuites/@${name}`);
  t.deepEqual(await valuesAt([{ name: 's', cases }], ...totals), ['5', '2', '1', '1', '2.500']);
});

test('text stays text', async (t) => {
  const text = 'AT&T; &amp; &#60; & <b> "q" ]]>';
  const cases = [{ name: text, verdict: { kind: 'failure', lines: [text, 'x\0'] }, output: [text] }];
  t.deepEqual(
    await valuesAt(
      [{ name: text, cases }],
      '//testsuite/@name',
      '//testcase/@name',
      '//failure/@message',
      '//system-out',
      '//failure',
    ),
    [text, text, text, text, `${text}\nx\\u0000`],
  );
});

test('control and bidirectional characters are written as escapes', async (t) => {
  const [text, shown] = ['a\u202eb\u200f\x1b[0m\x85\r', String.raw`a\u202eb\u200f\u001b[0m\u0085\u000d`];
  const cases = [{ name: text, verdict: { kind: 'error', lines: [text] }, output: [`${text}\n\tnext`] }];
  t.deepEqual(
    await valuesAt([{ name: 's', cases }], '//testcase/@name', '//error/@message', '//error', '//system-out'),
    [shown, shown, shown, `${shown}\n\tnext`],
  );
});
