import { readFileSync } from 'node:fs';
import test from 'ava';

const json = (path) => JSON.parse(readFileSync(path, 'utf8'));

for (const name of ['ssh2', 'saxes']) {
  test(`${name} is pinned to the version that is installed and tested`, (t) => {
    const { version } = json(`node_modules/${name}/package.json`);
    const why = `we use private parts of ${name}, which any other version may change`;
    t.is(json('package.json').dependencies[name], version, why);
    t.is(json('package-lock.json').packages[''].dependencies[name], version, why);
  });
}
