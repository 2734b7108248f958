import test from 'ava';
import { compareReplies } from '../../src/replay/compare/reply.js';
import { treeOf } from '../../src/replay/trace/outline.js';
import { loadSchema } from '../../src/yang/load.js';
import { fileWith } from '../support/files.js';
import { error, reply } from '../support/traces.js';

const YANG = `module m { namespace "urn:m"; prefix m; identity base; identity red { base base; }
  container c {
    leaf colour { type identityref { base base; } } leaf ratio { type decimal64 { fraction-digits 2; } }
    leaf start { type string; } leaf seen { config false; type string; } container empty { leaf x { type string; } }
    leaf-list step { type string; ordered-by user; }
    list user { key name; leaf name { type string; } leaf password { type string; } } } }`;
const schema = loadSchema({ paths: [fileWith('m.yang', YANG)] }, () => undefined);

const compare = (trace, device, rules = {}) =>
  compareReplies(
    treeOf(reply(1, trace)),
    treeOf(reply(2, device)),
    { name: 'get' },
    { schema, ...rules },
  ).map((each) => `${each.path} ${each.trace} | ${each.device}`);
const data = (xml) => `<data><c xmlns="urn:m">${xml}</c></data>`;
const user = (name, password) => `<user><name>${name}</name><password>${password}</password></user>`;

test('prefixes, spelling, empty containers and the order of system-ordered entries do not count', (t) => {
  const trace = `<colour xmlns:a="urn:m">a:red</colour><ratio>1.50</ratio><empty/>${user('a', 1)}${user('b', 2)}`;
  t.deepEqual(
    compare(data(trace), data(`${user('b', 2)}${user('a', 1)} <ratio>1.5</ratio><colour>red</colour>`)),
    [],
  );
});

test('the order of user-ordered entries counts', (t) => {
  t.deepEqual(compare(data('<step>a</step><step>b</step>'), data('<step>b</step><step>a</step>')), [
    '/c/step [.="a"] comes first | [.="b"] comes first',
  ]);
});

test('a time counts in the configuration, and not in state', (t) => {
  const at = (year) => data(`<start>${year}-01-01T00:00:00Z</start><seen>${year}-01-01T00:00:00Z</seen>`);
  t.deepEqual(compare(at(2001), at(2002)), ['/c/start "2001-01-01T00:00:00Z" | "2002-01-01T00:00:00Z"']);
});

test('a difference has its path, with secrets masked, whether or not there are modules', (t) => {
  for (const rules of [{}, { schema: undefined }]) {
    t.deepEqual(compare(data(user('a', 'one') + user('b', 'two')), data(user('a', 'six')), rules), [
      '/c/user[name="a"]/password "********" | "********" (another value)',
      '/c/user[name="b"] present | absent',
    ]);
  }
});

test('a node in another namespace differs', (t) => {
  t.deepEqual(compare(data('<start xmlns="urn:x">a</start>'), data('<start>a</start>')), [
    '/c/{urn:x}start "a" | absent',
    '/c/{urn:m}start absent | "a"',
  ]);
});

test("an error's tag and path count, and its wording only when strict", (t) => {
  const worded = (words) => error('in-use', `<error-message>${words}</error-message>`);
  t.deepEqual(compare(worded('busy'), worded('locked')), []);
  t.deepEqual(compare(worded('held by 7'), worded('held by 12'), { strict: true }), []);
  t.regex(compare(worded('busy'), worded('locked'), { strict: true })[0], /"busy" \| .*"locked"/);
  t.deepEqual(compare(worded('busy'), '<ok/>'), [' error in-use "busy" | ok']);
  t.is(compare(error('in-use'), error('lock-denied'))[1], '/rpc-error/error-tag "in-use" | "lock-denied"');
  const at = (path) =>
    error('bad-element', `<error-path xmlns:a="urn:m" xmlns:b="urn:m">${path}</error-path>`);
  t.deepEqual(compare(at('/rpc/edit-config/config/a:c'), at('/b:c')), []);
  t.is(compare(at('/a:c/a:start'), at('/a:c'))[1], '/rpc-error/error-path "/a:c/a:start" | "/a:c"');
});

test('the message of an error about a secret is masked', (t) => {
  const refusal = '<error-path>/c/user/password</error-path><error-message>hunter2 is weak</error-message>';
  t.deepEqual(compare(error('invalid-value', refusal), '<ok/>'), [' error invalid-value "********" | ok']);
});
