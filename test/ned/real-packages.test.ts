import { join } from 'node:path';
import test from 'ava';
import { create } from 'tar';
import { readNedPackage } from '../../src/lab/ned-package.js';
import { checkMetaData } from '../../src/ned/check/meta-data.js';
import { compilePackage } from '../../src/ned/check/package.js';
import { fileWith, folderWith } from '../support/files.js';
import { cli, lab } from '../support/lab.js';
import { nedCheck } from '../support/ned.js';
import { moduleText } from '../support/schemas.js';

const A = 'leaf a { type string; }';
const META_DATA = `<?xml version="1.0"?>
<ncs-package xmlns="http://tail-f.com/ns/ncs-packages">
  <name>p</name><package-version>1.0</package-version><ncs-min-version>6.0</ncs-min-version>
  <component><name>p</name><ned><netconf><ned-id xmlns:id="urn:id">id:p</ned-id></netconf><device><vendor>v</vendor></device></ned></component>
</ncs-package>`;

test("a package may hold the device's tailf modules, and several revisions of a module", async (t) => {
  const files = {
    'm@2020-01-01.yang': moduleText(`revision 2020-01-01; ${A}`),
    'tailf-aaa.yang': moduleText(A, 'tailf-aaa'),
  };
  const { port } = await lab(t, { yang: [folderWith(files)] });
  const ned = folderWith({
    ...files,
    'm@2021-01-01.yang': moduleText(`revision 2021-01-01; ${A} leaf b { type string; }`),
    'package-meta-data.xml': META_DATA,
  });
  t.like(await nedCheck(ned, port, '--strict'), { status: 0, modules: ['m', 'tailf-aaa'] });

  const file = join(folderWith(), 'ned.tar.gz');
  await create({ gzip: true, file, cwd: folderWith({ ...files, 'package-meta-data.xml': '<ncs-package' }) }, [
    '.',
  ]);
  const { status, lines } = await nedCheck(file, port);
  t.is(status, 1);
  t.regex(lines.join(), /^error build .*package-meta-data\.xml:1: NSO cannot read it/);
});

test('what is wrong in a package-meta-data.xml is named', (t) => {
  const messages = (from, to) =>
    checkMetaData('p.xml', Buffer.from(META_DATA.replace(from, to)))
      .map(({ severity, message }) => `${severity}: ${message}`)
      .join('\n');
  t.regex(messages('ncs-packages', 'ncs'), /^error: it must hold one <ncs-package/);
  t.is(messages('<name>p</name>', ''), 'error: <ncs-package> needs a <name>');
  t.is(messages('>1.0<', '>one<'), 'error: package-version "one" is not a version, such as 1.0');
  t.is(messages(/netconf>/g, 'cli>'), 'error: it declares a cli NED, and not a NETCONF NED');
  t.is(messages('>id:p', '>di:p'), 'error: the prefix of ned-id "di:p" is not declared');
  t.regex(
    messages('<component>', '<descripton/><component>'),
    /^warning: NSO's manual has no <descripton> here/,
  );
});

test("valid YANG that NSO's compiler refuses is an error", (t) => {
  const submodule = (name, body) =>
    `submodule ${name} { yang-version 1.1; belongs-to m { prefix m; } ${body} }`;
  const ned = folderWith({
    'm.yang': moduleText(`include s1; include s2; include s3; anydata any; anyxml xml; identity i;
      leaf kind { type identityref { base i; } must "derived-from(., 'i')"; must "not(derived-from(., ../x))"; }
      leaf-list flags { config false; type empty; }`),
    's1.yang': submodule('s1', 'typedef t { type string; }'),
    's2.yang': submodule('s2', 'leaf x { type t; }'),
    's3.yang': submodule('s3', 'include s1; leaf y { type t; }'),
  });
  t.deepEqual(
    compilePackage(readNedPackage(ned), [], new Map()).findings.map(
      ({ severity, message }) => `${severity}: ${message}`,
    ),
    [
      "error: NSO's compiler does not support anydata",
      "error: NSO's compiler takes derived-from() and derived-from-or-self() only with a literal identity",
      "error: NSO's compiler does not support a leaf-list of type empty",
      "error: NSO's compiler finds typedef t only if this submodule includes s1",
    ],
  );
});

test('a revision that the device does not use must compile too', (t) => {
  const ned = folderWith({
    'm@2020-01-01.yang': moduleText('revision 2020-01-01; leaf a { type nothing; }'),
    'm@2021-01-01.yang': moduleText(`revision 2021-01-01; ${A}`),
  });
  const { findings } = compilePackage(readNedPackage(ned), [], new Map());
  t.regex(
    findings.map(({ kind, subject }) => `${kind} ${subject}`).join('\n'),
    /^compile .*m@2020-01-01\.yang:2$/,
  );
});

test('a NED without any of the configuration fails --strict', async (t) => {
  const types = { 'types.yang': moduleText('typedef t { type string; }', 'types') };
  const { port } = await lab(t, { yang: [folderWith({ ...types, 'm.yang': moduleText(A) })] });
  const { status, stdout } = await cli(['ned', 'check', folderWith(types), '--port', `${port}`, '--strict']);
  t.is(status, 1);
  t.regex(stdout, /none of the device's configuration.*\nfailed: 1 module in common, 0 errors, 2 warnings/s);
});

test('an earlier NED passes against newer, compatible modules, and only against those', async (t) => {
  const version = (year, enums, more = '') => ({
    'types.yang': moduleText(
      `revision ${year}-01-01; typedef colour { type enumeration { ${enums} } }`,
      'types',
    ),
    'user.yang': moduleText('import types { prefix t; } leaf colour { type t:colour; }', 'user'),
    'm.yang': moduleText(`revision ${year}-01-01; container c { ${A} ${more} }`),
  });
  const { port } = await lab(t, {
    yang: [
      folderWith({
        ...version(2026, 'enum red; enum blue;', 'leaf b { type string; }'),
        'further.yang': moduleText(A, 'further'),
      }),
    ],
    config: fileWith(
      'c.xml',
      '<c xmlns="urn:m"><b>new</b></c><colour xmlns="urn:user">blue</colour><a xmlns="urn:further">x</a>',
    ),
  });
  const earlier = await nedCheck(folderWith(version(2025, 'enum red;')), port);
  t.is(earlier.status, 0, earlier.lines.join('\n'));
  t.regex(earlier.advice, /A newer NED can be exported/);
  t.true(
    earlier.lines.includes(
      'warning revision m: 2025-01-01 in the NED, and 2026-01-01 on the device, which is newer and compatible',
    ),
  );

  const broken = await nedCheck(folderWith(version(2025, 'enum red;', 'leaf gone { type string; }')), port);
  t.is(broken.status, 1);
  t.regex(
    broken.lines.join('\n'),
    /^error revision m: .* not compatible: \/m:c\/gone: the leaf is removed$/m,
  );
});

test('a newer submodule counts as a newer revision', async (t) => {
  const version = (year, body) =>
    folderWith({
      'm.yang': moduleText('include s;'),
      's.yang': `submodule s { yang-version 1.1; belongs-to m { prefix m; } revision ${year}-01-01; ${A} ${body} }`,
    });
  const { port } = await lab(t, { yang: [version(2026, 'leaf b { type string; }')] });
  t.like(await nedCheck(version(2025, ''), port), {
    status: 0,
    lines: [
      'warning revision m: its submodule s is 2025-01-01 in the NED, and 2026-01-01 on the device, which is newer and compatible',
    ],
  });
});

test("a NED is read with the device's tailf-common", async (t) => {
  const ned = folderWith({
    'm.yang': moduleText('import tailf-common { prefix tailf; } leaf a { type tailf:size; }'),
  });
  const common = folderWith({
    'tailf-common.yang': moduleText('typedef size { type string { pattern "S.*"; } }', 'tailf-common'),
  });
  const { port } = await lab(t, { ned, yangPath: [common] });
  t.like(await nedCheck(ned, port, '--strict'), { status: 0, modules: ['m'] });
});
