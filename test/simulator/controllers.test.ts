import test from 'ava';
import { editConfig, getConfig } from '../support/client.js';
import { startDevice, top } from '../support/device.js';
import { plain, xmlOf } from '../support/schemas.js';

const write = (content) => editConfig('running', top(content));

async function twoControllers(t) {
  const { connect, device, simulator } = startDevice(t);
  const [nso, other] = [await connect('1.1', '192.0.2.1'), await connect('1.1', '192.0.2.2')];
  const controller = () => simulator.controllers.all.find(({ address }) => address === '192.0.2.1');
  await nso.config();
  return {
    nso,
    other,
    behind: () => simulator.controllers.missedBy(controller()).length,
    copy: () => plain(xmlOf(device.schema, controller().copy)),
  };
}

test("a controller stays in sync through its own changes, and falls behind by another's", async (t) => {
  const { nso, other, behind, copy } = await twoControllers(t);
  await nso.ok(write('<mtu>1</mtu>'));
  t.is(behind(), 0);
  await other.ok(write('<note>x</note>'));
  await nso.ok(write('<mtu>2</mtu>'));
  t.deepEqual([behind(), copy()], [1, '<top><mtu>2</mtu></top>']);
});

test('a change that is made and undone still leaves it behind', async (t) => {
  const { other, behind } = await twoControllers(t);
  await other.ok(write('<mtu>1</mtu>'), write('<mtu nc:operation="delete"/>'));
  t.is(behind(), 2);
});

test('only a read of all of running brings it back', async (t) => {
  const { nso, other, behind } = await twoControllers(t);
  await other.ok(write('<mtu>1</mtu><note>x</note>'));
  await nso.transactionId();
  await nso.config('candidate');
  await nso.rpc(getConfig('running', `<filter>${top('<mtu/>')}</filter>`));
  t.is(behind(), 1);
  await nso.rpc(getConfig('running', `<filter>${top('')}<unknown xmlns="urn:u"/></filter>`));
  t.is(behind(), 0);
});
