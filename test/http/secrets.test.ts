import { join } from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import { Controller } from '../../src/controller/controller.js';
import { validateFiles } from '../../src/lab/validation.js';
import { editConfig, getConfig } from '../support/client.js';
import { fileWith, folderWith } from '../support/files.js';
import { api } from '../support/http.js';
import { connect } from '../support/lab.js';
import { runs } from '../support/random-edits.js';
import { ignore, moduleText } from '../support/schemas.js';

const MARK = 'zqzq';
/** The ways in which a leaf is a secret: its name, and the rest of its statement. */
const KINDS = [
  ['secret', 'type word;'],
  ['hash', 'type crypt-hash;'],
  ['pin', 'type word; nacm:default-deny-all;'],
];

const yang = folderWith({
  'ietf-netconf-acm.yang': moduleText('extension default-deny-all;', 'ietf-netconf-acm'),
  'm.yang': moduleText(`
    import ietf-netconf-acm { prefix nacm; }
    typedef word { type string { pattern "[^!]*"; } }
    typedef crypt-hash { type word; }
    ${KINDS.map(
      ([name, rest], index) => `container c${index} {
        list keyed {
          key "id ${name}"; ordered-by user; unique note;
          leaf id { type string; } leaf ${name} { ${rest} } leaf note { type string; must ". != 'bad'"; }
        }
        container many { leaf-list ${name} { ${rest} ordered-by user; } }
        list named { key id; unique ${name}; leaf id { type string; } leaf ${name} { ${rest} } }
        leaf ref { type leafref { path "../many/${name}"; } }
        leaf pointer { type instance-identifier; }
        anydata extra;
      }`,
    ).join('\n')}`),
});

const secrets = fc
  .array(fc.constantFrom(...'a "<>/]=é'), { maxLength: 3 })
  .map((middle) => MARK + middle.join('') + MARK);
const escaped = (text) => text.replace(/[<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

/** Edits that put the secrets `a` and `b` everywhere, some of them in ways that the device refuses. */
function editsOf(index, a, b, spell) {
  const [name] = KINDS[index];
  const leaf = (value, attributes = '') => `<${name}${attributes}>${spell(value)}</${name}>`;
  const entry = (value, rest = '', attributes = '') =>
    `<keyed${attributes}><id>1</id>${leaf(value)}${rest}</keyed>`;
  const after = (attribute, text) => ` y:insert="after" y:${attribute}="${escaped(text)}"`;
  const pointer = (value) =>
    `<pointer>/m:c${index}/m:keyed[m:id='1'][m:${name}='${escaped(value)}']</pointer>`;
  const many = (content) => `<many>${content}</many>`;
  const named = (id, value) => `<named><id>${id}</id>${leaf(value)}</named>`;
  return {
    accepted: [
      entry(a, '<note>n</note>') + entry(b) + many(leaf(a) + leaf(b)) + named(1, a),
      entry(a, '', after('key', `[id='1'][${name}='${b}']`)) + many(leaf(a, after('value', b))),
      `<ref>${escaped(a)}</ref>${pointer(a)}<extra><x><password>${escaped(a)}</password></x></extra>`,
    ],
    refused: [
      named(2, a),
      named(3, `${a}!`),
      entry(b, '<note>n</note>'),
      entry(b, '<note>bad</note>'),
      entry(a, '', ' nc:operation="create"'),
      entry(a, '', after('key', `[id='2'][${name}='${b}']`)),
      entry(a, '', after('key', `[id='2'][${name}='${b}!']`)),
      many(leaf(a, after('value', `${b}!`))),
      many(leaf(`${a}?`, ' nc:operation="delete"')),
      `<ref>${escaped(a)}?</ref>`,
      pointer(`${a}?`),
      pointer(`${a}!`),
    ],
  };
}

const SPELLINGS = [escaped, (text) => `<!-- c -->${escaped(text)}`, (text) => `<?p q?><![CDATA[${text}]]>`];
const NAMESPACES =
  'xmlns="urn:m" xmlns:m="urn:m" xmlns:y="urn:ietf:params:xml:ns:yang:1" xmlns:nc="urn:ietf:params:xml:ns:netconf:base:1.0"';

test("a marked secret appears in no output but NETCONF's and REST's", async (t) => {
  const outputs = [];
  const note = (...words) => void outputs.push(words);
  const log = { debug: note, info: note, warn: note, error: note };
  const { get, post, rest, port } = await api(t, { yang: [yang], empty: true, log });
  const client = await connect(t, port);
  const endpoint = { host: '127.0.0.1', port, user: 'admin', password: 'admin', timeout: 60_000 };
  const controller = new Controller(
    { device: 'd', cdb: join(folderWith(), 'cdb'), endpoint, validate: true },
    note,
  );
  await controller.fetchSshHostKeys();
  const walk = async (id?) => {
    const { nodes } = await get(id ? `tree?id=${id}` : 'tree');
    t.not(nodes.length, 0);
    note(nodes, Buffer.from(id ?? '', 'base64url').toString());
    for (const node of nodes) if (node.id) await walk(node.id);
  };

  const inputs = fc.sample(fc.tuple(secrets, secrets, fc.nat()), runs(KINDS.length));
  for (const [round, [a, b, shift]] of inputs.entries()) {
    const index = round % KINDS.length;
    const [name] = KINDS[index];
    const spell = SPELLINGS[(round + shift) % SPELLINGS.length];
    const { accepted, refused } = editsOf(index, `${a}1`, `${b}2`, spell);
    const inContainer = (edit) => `<c${index} ${NAMESPACES}>${edit}</c${index}>`;
    await get('activity?text=true');
    await controller.syncFrom();
    for (const edit of accepted) await client.ok(editConfig('running', inContainer(edit)));
    note(await get('status'), await get('diff?controller=admin'), await controller.compareConfig());
    await controller.syncFrom();
    for (const edit of refused) {
      const text = inContainer(edit);
      t.not(await client.outcome(editConfig('running', text)), 'ok', edit);
      note(await post('events/gui-edit', { content: text }));
      note(await controller.commit({ file: 'f.xml', text }).catch(({ message }) => message));
    }
    const file = fileWith('f.xml', inContainer(accepted[0] + refused[0] + refused[1] + refused.at(-2)));
    const { errors } = validateFiles({ yang: [yang] }, file, ignore);
    t.not(errors.length, 0);
    note(errors);
    const path = `/c${index}/many/${name}[.='${b}2']`;
    await client.rpc(getConfig('running', `<filter type="xpath" select="${escaped(path)}"/>`));
    t.true((await client.config()).includes(MARK));
    t.true((await rest('GET', `/c${index}?deep`)).text.includes(MARK));
    await walk();
    t.deepEqual((await get(`search?text=${MARK}`)).nodes, []);
    const reports = [await post('events/gui-edit', { path, operation: 'delete' })];
    for (const route of ['values?xpath=//*', 'search?text=e', 'history', 'activity?text=true']) {
      reports.push(await get(route));
    }
    reports.push(await post('reset'), await get(`diff?change=${(await get('history')).total}`));
    for (const report of reports) t.is(report.code, 200, JSON.stringify(report));
    note(reports);
    t.deepEqual(JSON.stringify(outputs.splice(0)).match(new RegExp(`.{0,80}${MARK}`, 'g')), null);
  }
});
