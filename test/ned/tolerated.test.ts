import test from 'ava';
import { readNedPackage } from '../../src/lab/ned-package.js';
import { loadSchema } from '../../src/yang/load.js';
import { folderWith } from '../support/files.js';
import { ignore, moduleText } from '../support/schemas.js';

const leaf = (name, more = '') => `leaf ${name} { type string; ${more} }`;
const files = (body, version?) => ({ 'm.yang': moduleText(body, 'm', version) });
const asNed = (folder, warn = ignore) => loadSchema({ paths: [], ned: readNedPackage(folder) }, warn);

for (const [title, content] of Object.entries({
  'an empty output': files('rpc r { output {} }'),
  'a reference to something obsolete': files(
    'typedef t { status obsolete; type string; } leaf a { type t; }',
  ),
  'a predicate on ..': files(leaf('a', 'must "..[a]";')),
  'a string where nodes are needed': files(leaf('a', `must "../a | ''";`)),
  'a key that is state': files(`list l { key k; ${leaf('k', 'config false;')} }`),
  'an empty key in YANG 1.0': files('list l { key k; leaf k { type empty; } }', '1'),
  'a quantifier with no lower bound': files("leaf a { type string { pattern 'x{,2}'; } }"),
  'a leafref to a removed leaf': files(
    `leaf a { type leafref { path "../b"; } } ${leaf('b')} deviation /b { deviate not-supported; }`,
  ),
  'a submodule of another YANG version': {
    ...files('include s;'),
    's.yang': 'submodule s { belongs-to m { prefix m; } }',
  },
  "a path with no prefixes in another module's typedef": {
    ...files('import n { prefix n; } leaf a { type n:t; }'),
    'n.yang': moduleText(`typedef t { type leafref { path "/b"; } } ${leaf('b')}`, 'n'),
  },
})) {
  test(`${title} loads with a warning in a NED, and is refused elsewhere`, (t) => {
    const folder = folderWith(content);
    const warnings = [];
    asNed(folder, (warning) => warnings.push(warning));
    t.regex(warnings.join(), /\.yang:\d+: /);
    t.throws(() => loadSchema({ paths: [folder] }, ignore), { message: /--lenient/ });
  });
}

test('a NED with any other broken rule needs --lenient', (t) => {
  for (const body of ['leaf a { type nothing; }', 'leaf a { type uint8; default 300; }', 'uses nothing;']) {
    t.throws(() => asNed(folderWith(files(body))), { message: /--lenient/ });
  }
});
