import test from 'ava';
import { readTextFile } from '../../src/common/text-file.js';
import { fileWith } from '../support/files.js';

const TEXT = '<a>Zürich €</a>\n<b/>\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');
const windows = (text) => Buffer.from(text.replace('€', '\x80'), 'latin1');

for (const [form, bytes] of Object.entries({
  'UTF-8': TEXT,
  'UTF-8 with a byte-order mark': `\ufeff${TEXT}`,
  'UTF-16LE with a byte-order mark': utf16(`\ufeff${TEXT}`),
  'UTF-16BE with a byte-order mark': utf16(`\ufeff${TEXT}`).swap16(),
  'UTF-16LE without a mark': utf16(TEXT),
  CRLF: TEXT.replaceAll('\n', '\r\n'),
})) {
  test(`a file in ${form} gives the same text`, (t) => {
    t.is(readTextFile(fileWith('f', bytes), t.fail), TEXT);
  });
}

test('a declared encoding is followed without a warning', (t) => {
  const text = `<?xml version="1.0" encoding="windows-1252"?>${TEXT}`;
  t.is(readTextFile(fileWith('f', windows(text)), t.fail), text);
});

test('an undeclared code page is read as Windows-1252, with a warning that names the line', (t) => {
  const warnings = [];
  t.is(
    readTextFile(fileWith('f', windows(`\n${TEXT}`)), (warning) => warnings.push(warning)),
    `\n${TEXT}`,
  );
  t.regex(warnings.join(), /f:2: not UTF-8/);
});

test('an unknown encoding and a missing file are named', (t) => {
  t.throws(() => readTextFile(fileWith('f', '<?xml version="1.0" encoding="klingon"?><a/>'), t.fail), {
    message: /"klingon"/,
  });
  t.throws(() => readTextFile('no-such-file', t.fail), {
    message: 'no-such-file: cannot be read: no such file or directory',
  });
});
