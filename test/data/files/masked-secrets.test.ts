import test from 'ava';
import { atOnce } from '../../../src/common/work.js';
import { readUserEdits } from '../../../src/controller/user-edits.js';
import { CONFIG_FORMATS, ConfigWriter } from '../../../src/data/encoding/write-config.js';
import { loadConfigFile } from '../../../src/data/files/data-file.js';
import { fileWith } from '../../support/files.js';
import { cli, connect, lab } from '../../support/lab.js';
import { ignore, moduleText, plain, schemaOf, treeOf } from '../../support/schemas.js';

const BODY = `container c {
  list user { key n; leaf n { type string; } leaf password { type string; } leaf secret { type int8; } }
  list community { key secret; leaf secret { type string; } leaf v { type string; } leaf w { type string; } } }`;
const schema = schemaOf(BODY);
const c = (content) => `<c xmlns="urn:m" xmlns:nc="urn:ietf:params:xml:ns:netconf:base:1.0">${content}</c>`;
const USER = '<user><n>a</n><password>hush</password><secret>7</secret></user>';

async function running(t) {
  const { state, port } = await lab(t, {
    yang: [fileWith('m.yang', moduleText(BODY))],
    config: fileWith('c.xml', c(USER)),
  });
  const client = await connect(t, port);
  return {
    command: (...words) => cli([...words, '--state', state]),
    config: async () => plain(await client.config()),
  };
}

test('a reset to a masked file keeps the secrets that running has', async (t) => {
  const { command, config } = await running(t);
  const masked = (await command('show')).stdout.replace(/\}\n$/, 'user b { password ********; } }');
  const { stderr } = await command('reset', '--config', fileWith('masked.txt', masked));
  t.is(await config(), `<c>${USER}<user><n>b</n><password>********</password></user></c>`);
  t.regex(stderr, /^[^\n]*:6: password is masked[^\n]*\n$/);
});

test('deleting a masked leaf leaves the entry around it', async (t) => {
  const { command, config } = await running(t);
  const file = fileWith('f.txt', 'c { user a { password ********; } }');
  await command('inject', 'gui-edit', 'operation=delete', `file=${file}`);
  t.is(await config(), '<c><user><n>a</n><secret>7</secret></user></c>');
});

test('an edit may remove a masked leaf, but not replace a node that holds one', (t) => {
  const read = (text) => readUserEdits(schema, { file: 'f', text }, ignore);
  const [edit] = read(c('<user><n>a</n><password nc:operation="delete">********</password></user>'));
  t.is(edit.content[0].content[1].operation, 'delete');
  const replacing = c('<user><n>a</n><password>********</password></user>').replace(
    '<c ',
    '<c nc:operation="replace" ',
  );
  t.throws(() => read(replacing), { message: /password is masked, so replacing c would delete/ });
});

test('entries whose keys are masked are not merged into one', (t) => {
  const tree = treeOf(
    schema,
    '<c><community><secret>x</secret><v>1</v></community><community><secret>y</secret><w>2</w></community></c>',
  );
  for (const format of CONFIG_FORMATS) {
    const text = atOnce(new ConfigWriter(schema.modules, 'masked').write(schema.root, tree, [], format));
    t.throws(() => loadConfigFile({ file: 'f', text }, schema, ignore), { message: /community/ }, format);
  }
});
