import { chmodSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { folderWith } from '../support/files.js';
import { cli, connect, lab, run, serve } from '../support/lab.js';
import { parseXml } from '../support/xml.js';

test('a clone serves the same configuration, and leaves the original alone', async (t) => {
  const { port, fingerprints } = await lab(t, { transactionMode: 'candidate-startup' });
  const original = await connect(t, port);
  const id = await original.transactionId();
  const out = join(folderWith(), 'twin');
  const clone = (fingerprint) =>
    cli(['clone', '--port', `${port}`, '--out', out, '--fingerprint', fingerprint, '--json']);
  t.regex((await clone('SHA256:other')).stderr, /not the one in --fingerprint/);
  t.false(existsSync(out));
  const { stdout, stderr } = await clone(fingerprints[0].sha256);
  t.is(stderr, '');
  const twin = await serve(t, { args: [...JSON.parse(stdout).serve, '--json'] });
  t.is(await (await connect(t, twin.port)).config('startup'), await original.config());
  t.is(await original.transactionId(), id);
  t.regex((await clone(fingerprints[0].md5)).stderr, /is not empty/);
});

test('a clone keeps no session waiting while it compiles the modules', async (t) => {
  const trace = folderWith();
  const { port } = await serve(t, { args: ['--trace', trace, '--json'] });
  t.is((await cli(['clone', '--port', `${port}`, '--out', join(folderWith(), 'twin')])).status, 0);
  const requests = readdirSync(trace, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => readFileSync(join(parentPath, name), 'utf8'))
    .map((text) => ['get-schema', 'get-config'].filter((name) => text.includes(`<${name}`)).join());
  t.deepEqual(requests.sort(), ['get-config', 'get-schema']);
});

test('an export holds modules that compile, and a script that hands them to ncs-make-package', async (t) => {
  const out = join(folderWith(), 'my ned');
  t.is((await cli(['ned', 'export', '--out', out])).status, 0);
  t.like(await cli(['validate', '--ned', out]), { status: 0, stderr: '' });
  const mock = folderWith({ 'ncs-make-package': '#!/bin/sh\n[ "$1" = --netconf-ned ] && ls "$2"\n' });
  chmodSync(join(mock, 'ncs-make-package'), 0o755);
  const { stdout } = await run(join(out, 'build.sh'), [], { env: { PATH: `${mock}:${process.env.PATH}` } });
  t.regex(stdout, /^cisco-vts\.yang$/m);
  t.notRegex(stdout, /^(?:ietf|tailf)-/m);
});

test("onboarding has the ned-id of each NSO, and the user's text stays text", async (t) => {
  const onboarding = async (...words) =>
    (await cli(['ned', 'onboarding', '--password', 'a "<b>', ...words])).stdout;
  t.regex(await onboarding(), /remote-password "a \\"<b>"\n.* port 2022 .* ned-id vts-sim-nc-2\.6\n/);
  t.regex(await onboarding('--nso-version', '4'), / ned-id netconf\n/);
  t.regex(
    await onboarding('--c-style'),
    /^config\ndevices authgroups .*\ncommit\nend\ndevices device vtc-1 ssh fetch-host-keys\ndevices device vtc-1 sync-from\n$/s,
  );
  const xml = parseXml(await onboarding('--xml'));
  t.deepEqual([xml.value('remote-password'), xml.value('ned-id')], ['a "<b>', 'id:vts-sim-nc-2.6']);
});
