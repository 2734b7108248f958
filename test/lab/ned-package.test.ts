import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import test from 'ava';
import { Header } from 'tar';
import { readNedPackage } from '../../src/lab/ned-package.js';
import { loadSchema } from '../../src/yang/load.js';
import { fileWith, folderWith } from '../support/files.js';
import { connect, lab } from '../support/lab.js';
import { ignore, moduleText } from '../support/schemas.js';

/** Written by hand, since no tar program would make some of these. */
function archiveOf(files) {
  const blocks = Object.entries(files).flatMap(([path, content]) => {
    const body = Buffer.from(content.target ? '' : content);
    const header = new Header({
      path,
      size: body.length,
      mode: 0o644,
      type: content.target ? 'SymbolicLink' : 'File',
      linkpath: content.target,
    });
    header.encode();
    return [header.block, body, Buffer.alloc(-body.length & 511)];
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(1024)]));
}

const A = moduleText(
  'import tailf-common { prefix tailf; } import types { prefix t; } leaf a { type t:t; tailf:info "x"; }',
  'a',
);
const TYPES = moduleText('typedef t { type int8; }', 'types');
const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, content]) => [`${folder}/${name}`, content]));
const PACKAGE = {
  'package-meta-data.xml': '<ncs-package/>',
  'src/yang/a.yang': A,
  'src/yang/types.yang': TYPES,
  'src/ncsc-out/modules/yang/a.yang': 'broken',
};
const LOOSE = under('yang modules', { 'a.yang': A, 'types.YANG': `\ufeff${TYPES}` });

const served = (ned) =>
  loadSchema({ paths: [], ned: readNedPackage(ned) }, ignore).root.content.children.map(
    ({ memberName }) => memberName,
  );

for (const [layout, files] of Object.entries({
  'a built package': under('./cisco-vts', PACKAGE),
  "Cisco's download": {
    README: 'words',
    ...under('cisco-vts', PACKAGE),
    ...LOOSE,
    'yang modules/extra.yang': moduleText('leaf x { type int8; }', 'extra'),
  },
  'a download that holds the package as an archive': {
    README: 'words',
    'cisco-vts.tar.gz': archiveOf(under('cisco-vts', PACKAGE)),
  },
  'loose modules, packed on a Mac': {
    ...LOOSE,
    'yang modules/._a.yang': 'binary',
    '__MACOSX/a.yang': 'binary',
  },
})) {
  test(`${layout} loads as a folder and as an archive`, (t) => {
    t.deepEqual(served(folderWith(files)), ['a:a']);
    t.deepEqual(served(fileWith('NED.TAR.GZ', archiveOf(files))), ['a:a']);
  });
}

test('an archive writes nothing, wherever its names and links point', (t) => {
  const outside = folderWith({ 'linked.yang': moduleText('leaf linked { type int8; }', 'linked') });
  const files = {
    ...LOOSE,
    '../up.txt': 'x',
    [join(outside, 'absolute.txt')]: 'x',
    door: { target: outside },
    'door/through.txt': 'x',
    'linked.yang': { target: join(outside, 'linked.yang') },
  };
  const archive = fileWith('in/ned.tgz', archiveOf(files));
  t.deepEqual(served(archive), ['a:a']);
  t.deepEqual(
    [outside, dirname(archive), dirname(dirname(archive))].map((folder) => readdirSync(folder)),
    [['linked.yang'], ['ned.tgz'], ['in']],
  );
});

test('an error in an archived module gives its path in the archive', (t) => {
  const archive = fileWith(
    'ned.tar.gz',
    archiveOf({ 'p/src/yang/m.yang': moduleText('import tailf-ncs { prefix ncs; }') }),
  );
  t.throws(() => served(archive), {
    message:
      /ned\.tar\.gz\/p\/src\/yang\/m\.yang:2: module tailf-ncs is not found.*--yang-path \$NCS_DIR\/src\/ncs\/yang/,
  });
});

test('what is no NED is refused with the reason', (t) => {
  const whole = archiveOf({ 'a.yang': A.repeat(50) });
  t.throws(() => served(fileWith('ned.bin', 'text'.repeat(600))), { message: /nor a valid \.tar\.gz$/ });
  t.throws(() => served(fileWith('ned.zip', 'PK\x03\x04'.repeat(600))), {
    message: /is a zip archive; unzip/,
  });
  t.throws(() => served(fileWith('ned.tar.gz', whole.subarray(0, 100))), { message: /cut short/ });
  t.throws(() => served(fileWith('ned.tar', gunzipSync(whole).subarray(0, 2000))), { message: /cut short/ });
  t.throws(() => served(fileWith('ned.tar.gz', gzipSync(whole))), { message: /compressed twice/ });
  t.throws(() => served(folderWith({ README: '' })), { message: /holds no \.yang file/ });
});

test('a device that serves a NED starts empty, and does not announce the absent tailf-common', async (t) => {
  const { port } = await lab(t, { ned: fileWith('ned.tar.gz', archiveOf(PACKAGE)) });
  const client = await connect(t, port);
  const capabilities = client.serverHello.values('capability').join(' ');
  t.deepEqual(
    ['module=a', 'tailf-common', 'cisco-vts'].map((text) => capabilities.includes(text)),
    [true, false, false],
  );
  t.is(await client.config(), '');
});
