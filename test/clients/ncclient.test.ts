import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileWith, folderWith, projectPath } from '../support/files.js';
import { CLI, connect, lab, run } from '../support/lab.js';
import { pythonWithNcclient, testWith } from '../support/programs.js';

testWith('python3-ncclient', 'libyang2-tools')(
  'ncclient goes through the drift cycle, and yanglint accepts what it read',
  async (t) => {
    const { port, state, fingerprints } = await lab(t);
    const folder = folderWith();
    const inject = [process.execPath, CLI, 'inject', 'site-created', '--state', state];
    const { stdout, stderr } = await run(pythonWithNcclient(), [
      projectPath('test/clients/drift_cycle.py'),
      `${port}`,
      folder,
      ...inject,
    ]);
    t.truthy(stdout, stderr);
    t.deepEqual(JSON.parse(stdout), {
      fingerprint: fingerprints[0].md5,
      'sites before': ['east', 'west'],
      'commits in sync': true,
      'commits after the event': false,
      'sites after': ['east', 'site-3', 'west'],
      'commits after sync-from': true,
    });

    const files = readdirSync(folder).map((name) => join(folder, name));
    const modules = files.filter(
      (file) => file.endsWith('.yang') && readFileSync(file, 'utf8').startsWith('module'),
    );
    const yanglint = async (type, file) => {
      const { status, stderr } = await run('yanglint', ['-p', folder, '-t', type, ...modules, file]);
      // The module that RFC 6470 publishes has a `when` that leads nowhere.
      return { status, stderr: stderr.replace(/^libyang warn: Schema node "confirm-event".*\n/gm, '') };
    };
    t.regex(readFileSync(join(folder, 'config.xml'), 'utf8'), /<description>third</);
    t.like(await yanglint('config', join(folder, 'config.xml')), { status: 0, stderr: '' });
    const { xml } = await (await connect(t, port)).rpc('<get/>');
    t.like(await yanglint('data', fileWith('get.xml', /<data>(.*)<\/data>/s.exec(xml)[1])), {
      status: 0,
      stderr: '',
    });
  },
);
