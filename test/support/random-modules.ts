// Random modules with the features whose values and order are easy to lose, and random edits of them in XML.
import fc from 'fast-check';
import { moduleText } from './schemas.js';

const NAME = 'type leafref { path /c/names; }';
const NUMBER = 'type leafref { path /c/numbers; }';
const KIND = 'type identityref { base kind; }';
const TEXTS_OF_TYPE = {
  'type uint8;': ['7', '007', '1'],
  'type string;': ['7', '007', 'm:radio', 'open the doors', ''],
  'type decimal64 { fraction-digits 2; }': ['1', '1.50'],
  'type binary;': ['open', 'open the doors'],
  'type enumeration { enum ANY; }': ['ANY', ' ANY '],
  'type inet:domain-name;': ['ANY', 'Example.org'],
  'type inet:ipv6-address;': ['2001:DB8::2', '2001:db8::2'],
  'type yang:date-and-time;': ['2026-03-01T00:00:00Z', '2026-03-01T02:00:00+02:00'],
  'type yang:xpath1.0;': ['/k:c/k:names', '/m:c'],
  'type instance-identifier;': ["/k:c/k:names[.='7']", '/m:c/names'],
  [KIND]: ['k:radio', 'radio'],
  [NAME]: ['7', '007', 'k:radio', '2001:DB8::2'],
  [NUMBER]: ['7', '007'],
};

const member = fc.constantFrom(...Object.keys(TEXTS_OF_TYPE), NAME, NUMBER);
const type = fc.uniqueArray(member, { minLength: 1, maxLength: 3 }).map((members) => ({
  yang: members.length > 1 ? `type union { ${members.join(' ')} }` : members[0],
  texts: members.flatMap((each) => TEXTS_OF_TYPE[each]),
}));
const expression = fc.constantFrom(
  '../mode = 1',
  "not(../names = 'k:radio')",
  'count(../numbers) < 2',
  'count(../names[. = current()/../numbers]) < 2',
  '../mode > 1 or ../names',
);
const condition = fc.option(fc.tuple(fc.constantFrom('must', 'when'), expression), { freq: 2 });
const order = fc.constantFrom('', 'ordered-by user;');

const node = fc.record({
  kind: fc.constantFrom('leaf', 'leaf-list', 'list', 'container'),
  a: type,
  b: type,
  condition,
  order,
  presence: fc.boolean(),
});

function yangOf({ kind, a, b, condition, order, presence }, name) {
  const rule = condition ? `${condition[0]} "${condition[1]}";` : '';
  const inside = `leaf a { ${a.yang} } choice h { leaf x { type uint8; default 3; } container y { leaf b { ${b.yang} } } }`;
  const body = {
    leaf: a.yang,
    'leaf-list': a.yang + order,
    list: `key "a id"; ${order} leaf id { type uint8; } ${inside}`,
    container: (presence ? 'presence on;' : '') + inside,
  };
  return `${kind} ${name} { ${rule} ${body[kind]} }`;
}

function editsOf({ kind, a, b, order }, name) {
  const [textA, textB] = [fc.constantFrom(...a.texts), fc.constantFrom(...b.texts)];
  const operation = fc.constantFrom('merge', 'merge', 'merge', 'replace', 'remove');
  const insert = fc.constantFrom('', order && kind.endsWith('list') ? ' yang:insert="first"' : '');
  const rest = fc.oneof(
    fc.constantFrom('', '<x>4</x>', '<y nc:operation="remove"/>'),
    textB.map((text) => `<y><b>${text}</b></y>`),
  );
  return fc.tuple(operation, insert, textA, fc.nat(2), rest).map(([operation, insert, text, id, rest]) => {
    const content = kind.startsWith('leaf')
      ? text
      : `<a>${text}</a>${kind === 'list' ? `<id>${id}</id>` : ''}${rest}`;
    return `<${name} nc:operation="${operation}"${insert}>${content}</${name}>`;
  });
}

/** A module `m`, and the contents of `<config>` for some commits, of which some are refused. */
export const moduleWithCommits = fc.array(node, { minLength: 1, maxLength: 4 }).chain((nodes) => {
  const text = moduleText(`
    import ietf-inet-types { prefix inet; } import ietf-yang-types { prefix yang; }
    identity kind; identity radio { base kind; }
    container c {
      leaf mode { type uint8; default 1; } leaf-list names { type string; } leaf-list numbers { type uint8; }
      ${nodes.map((each, index) => yangOf(each, `n${index}`)).join('\n')}
    }`);
  const targets = [
    ['names', TEXTS_OF_TYPE[NAME]],
    ['numbers', ['7', '1']],
    ['mode', ['1', '2']],
  ].map(([name, texts]) => editsOf({ kind: 'leaf', a: { texts }, b: { texts }, order: '' }, name));
  const own = fc.oneof(...nodes.map((each, index) => editsOf(each, `n${index}`)));
  const commit = fc
    .array(fc.oneof(own, fc.oneof(...targets)), { minLength: 1, maxLength: 2 })
    .map(
      (edits) =>
        `<c xmlns="urn:m" xmlns:k="urn:m" xmlns:yang="urn:ietf:params:xml:ns:yang:1">${edits.join('')}</c>`,
    );
  return fc.record({ text: fc.constant(text), commits: fc.array(commit, { minLength: 8, maxLength: 20 }) });
});
