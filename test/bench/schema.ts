import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { filesAt } from '../../src/common/folders.js';
import { readNedPackage } from '../../src/lab/ned-package.js';
import { YANG_FILE } from '../../src/yang/source/finder.js';
import { STANDARD_FOLDER } from '../../src/yang/source/standard.js';
import { fileWith, folderWith } from '../support/files.js';
import { CLI } from '../support/lab.js';
import { largeSchema } from './large-schema.js';
import { costOf } from './process-cost.js';
import { target } from './report.js';

const isModule = (file) => /^\s*module\s/m.test(readFileSync(file, 'utf8'));

/** yanglint reads no packages, so this copies a NED's YANG into one folder, and gives the files to implement. */
function unpack(path) {
  const { modules, others, contents } = readNedPackage(path);
  const copies = [...others, ...modules].map((file) => [
    basename(file),
    contents.get(file) ?? readFileSync(file),
  ]);
  const folder = folderWith(Object.fromEntries(copies));
  return modules.map((file) => join(folder, basename(file)));
}

function yanglintArguments(yang, ned, yangPath) {
  const files = [...yang.flatMap((path) => filesAt(path, YANG_FILE, '.yang')), ...(ned ? unpack(ned) : [])];
  const folders = new Set([...files.map(dirname), ...yangPath, STANDARD_FOLDER]);
  return [...[...folders].flatMap((folder) => ['--path', folder]), ...files.filter(isModule)];
}

export async function* schema({ yang: given, ned, yangPath, lenient }) {
  const names = [...given, ...(ned ? [ned] : [])].map((path) => basename(path));
  const title = `Loading ${names.join(', ') || 'a generated schema of 220,000 nodes'}`;
  if (spawnSync('yanglint', ['--version']).error) {
    return yield { title, figures: {}, targets: [], skipped: 'there is no yanglint; install libyang2-tools' };
  }
  const yang = names.length > 0 ? given : [fileWith('bench-large.yang', largeSchema())];
  const flags = [
    ...yang.flatMap((path) => ['--yang', path]),
    ...yangPath.flatMap((path) => ['--yang-path', path]),
    ...(ned ? ['--ned', ned] : []),
    ...(lenient ? ['--lenient'] : []),
  ];
  const measure = async (program, args) => {
    const { cpuMs, peakMb } = await costOf(program, args);
    return { cpuMs, peakMb };
  };
  const node = await measure(process.execPath, ['--eval', 'setTimeout(() => {}, 50)']);
  const ours = await measure(process.execPath, [CLI, 'validate', ...flags]);
  const yanglint = await measure('yanglint', yanglintArguments(yang, ned, yangPath));
  const ratio = (what, name, atMost) =>
    target(`${what}, vts-sim less Node over yanglint`, (ours[name] - node[name]) / yanglint[name], 'x', {
      atMost,
    });
  yield {
    title,
    figures: { 'vts-sim': ours, 'Node alone': node, yanglint },
    targets: [ratio('CPU time', 'cpuMs', 3), ratio('peak memory', 'peakMb', 2.5)],
  };
}
