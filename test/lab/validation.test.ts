import { basename } from 'node:path';
import test from 'ava';
import { loadDeviceModel } from '../../src/lab/device-model.js';
import { validateFiles } from '../../src/lab/validation.js';
import { fileWith, folderWith } from '../support/files.js';
import { ignore, moduleText } from '../support/schemas.js';

const modules = (files) => ({ yang: [folderWith(files)] });

test('the errors of modules come in the order of their files and lines', (t) => {
  const options = modules({
    'a.yang': moduleText('import b { prefix b; } leaf x { type t; }\ntypedef u { type v; }', 'a'),
    'b.yang': moduleText('leaf x { type t; }', 'b'),
  });
  const { errors, complete } = validateFiles(options, undefined, ignore);
  t.deepEqual(
    errors.map(({ file, line }) => `${basename(file)}:${line}`),
    ['a.yang:2', 'a.yang:3', 'b.yang:2'],
  );
  t.false(complete);
});

for (const [what, [text, complete]] of Object.entries({
  'sound data': ['{"a": 1}', true],
  'broken syntax': ['{"a": ', false],
  'a bad value': ['{"a": "x"}', false],
})) {
  test(`the verdict on ${what} is ${complete ? 'complete' : 'not complete'}`, (t) => {
    const options = modules({ 'm.yang': moduleText('leaf a { type int8; }') });
    t.like(validateFiles(options, fileWith('f.json', text), ignore), { modules: ['m'], complete });
  });
}

test("the user's revision of a protocol module is used in place of ours", (t) => {
  const options = modules({
    'ietf-yang-library.yang': `module ietf-yang-library { namespace "urn:ietf:params:xml:ns:yang:ietf-yang-library";
      prefix yanglib; revision 2099-01-01; container newer { config false; } }`,
    'm.yang': moduleText('import ietf-yang-library { prefix y; } augment /y:newer { leaf a { type int8; } }'),
  });
  t.deepEqual(validateFiles(options, undefined, ignore).errors, []);
  t.is(loadDeviceModel(options, ignore).schema.modules.named('ietf-yang-library').revision, '2099-01-01');
});
