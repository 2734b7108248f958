import test from 'ava';
import { editConfig, lock, unlock } from '../support/client.js';
import { startDevice, top } from '../support/device.js';

const pending = (content) => editConfig('candidate', top(content));
const direct = (content) => editConfig('running', top(content));

for (const [title, [before, ours, theirs, after]] of Object.entries({
  'another leaf': ['', '<mtu>1</mtu>', '<note>x</note>', '<note>x</note><mtu>1</mtu>'],
  'another entry': [
    '',
    '<net><id>1</id></net>',
    '<net><id>2</id></net>',
    '<net><id>1</id></net><net><id>2</id></net>',
  ],
  'another leaf of an entry that both created': [
    '',
    '<net><id>1</id><a>x</a></net>',
    '<net><id>1</id><b>y</b></net>',
    '<net><id>1</id><a>x</a><b>y</b></net>',
  ],
  'a deletion': ['<note>x</note>', '<mtu>1</mtu>', '<note nc:operation="delete"/>', '<mtu>1</mtu>'],
  'a sibling of the last leaf that the candidate deletes': [
    '<mtu>1</mtu>',
    '<mtu nc:operation="delete"/>',
    '<note>x</note>',
    '<note>x</note>',
  ],
  'an ordered entry': [
    '<dns>a</dns>',
    '<dns>b</dns>',
    '<dns>c</dns>',
    '<dns>a</dns><dns>b</dns><dns>c</dns>',
  ],
})) {
  test(`a commit keeps what came by another source meanwhile: ${title}`, async (t) => {
    const { connect } = startDevice(t);
    const [a, b] = [await connect(), await connect()];
    await a.ok(direct(before), pending(ours));
    await b.ok(direct(theirs));
    t.is(await a.config('candidate'), `<top>${after}</top>`);
    await a.ok('<commit/>');
    t.is(await a.config(), `<top>${after}</top>`);
  });
}

test('a pending change inside an entry that was deleted meanwhile stops the commit, and says why', async (t) => {
  const { connect } = startDevice(t);
  const [a, b] = [await connect(), await connect()];
  await a.ok(direct('<net><id>1</id></net>'), pending('<net><id>1</id><a>x</a></net>'));
  await b.ok(direct('<net nc:operation="delete"><id>1</id></net>'));
  t.regex(
    (await a.rpc('<commit/>')).value('error-message'),
    /changes net "1", which user admin \(NETCONF session 2.*deleted/,
  );
  await a.ok('<discard-changes/>', '<commit/>');
  t.is(await a.config(), '');
});

test('a change that has reached running is no longer pending', async (t) => {
  const client = await startDevice(t).connect();
  await client.ok(
    pending('<mtu>1</mtu>'),
    '<copy-config><target><running/></target><source><candidate/></source></copy-config>',
  );
  await client.ok(direct('<mtu>2</mtu>'), lock('candidate'), '<commit/>');
  t.is(await client.config(), '<top><mtu>2</mtu></top>');
});

test('a modified candidate cannot be locked', async (t) => {
  const client = await startDevice(t).connect();
  await client.ok(pending('<mtu>1</mtu>'));
  t.is(await client.outcome(lock('candidate')), 'lock-denied');
  await client.ok('<discard-changes/>', lock('candidate'));
});

test('pending changes go with the lock, whether it is given up or dropped', async (t) => {
  const { connect } = startDevice(t);
  const [a, b] = [await connect(), await connect()];
  await a.ok(lock('candidate'), pending('<mtu>1</mtu>'), unlock('candidate'));
  t.is(await b.config('candidate'), '');
  await a.ok(lock('candidate'), pending('<mtu>1</mtu>'));
  await a.drop();
  t.is(await b.config('candidate'), '');
});
