import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadSchema } from '../../src/yang/load.js';
import { parseYang } from '../../src/yang/source/parser.js';
import { projectPath } from '../support/files.js';
import { run } from '../support/lab.js';
import { IETF_MODULES, testWith } from '../support/programs.js';
import { ignore } from '../support/schemas.js';

const OURS = projectPath('yang/standard');
const PROSE = ['description', 'reference', 'contact', 'organization'];

function shapeOf({ keyword, argument, children }) {
  const inner = children.filter((child) => !PROSE.includes(child.keyword)).map(shapeOf);
  return [keyword, keyword === 'presence' ? '' : argument, ...inner];
}

/** Debian's package has only some of the modules. */
const publishedFile = (name) =>
  join(IETF_MODULES, name.replace(/(@.*)?\.yang/, `@${parse(join(OURS, name)).value('revision')}.yang`));
const parse = (file) => parseYang(readFileSync(file, 'utf8'), file);

for (const name of readdirSync(OURS).filter(
  (file) => file.startsWith('ietf-') && existsSync(publishedFile(file)),
)) {
  testWith('libyuma-base', 'libyang2-tools')(
    `${name} has the same schema as the published module`,
    async (t) => {
      const ours = join(OURS, name);
      const published = publishedFile(name);
      t.deepEqual(shapeOf(parse(ours)), shapeOf(parse(published)));
      const compiled = async (folder, file) =>
        shapeOf(parseYang((await run('yanglint', ['-p', folder, '-f', 'info', file])).stdout, file));
      t.deepEqual(await compiled(OURS, ours), await compiled(IETF_MODULES, published));
    },
  );
}

testWith('libyuma-base')('the published IETF modules compile together', (t) => {
  const { root } = loadSchema({ paths: [IETF_MODULES] }, ignore);
  const [entry] = root.content.named('interfaces')[0].content.named('interface');
  t.is(entry.content.named('ipv4')[0].module.name, 'ietf-ip');
});
