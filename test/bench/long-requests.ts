// Requests that take long on a large `bench-fabric`. Each expects the state that those before it have left.
import assert from 'node:assert/strict';
import { editConfig, getConfig } from '../support/client.js';
import { request, type Session } from './session.js';
import { idOf, NETWORK, type Workload } from './workloads.js';

export function longRequests(session: Session, http, workload: Workload) {
  const rpc = async (operation, expected = '<ok/>') => {
    const [reply] = (await session.exchange(request(operation))).replies;
    assert(reply.includes(expected), `${reply.subarray(0, 1000)}`);
  };
  const call = async (...words) => {
    const { code, text } = await http(...words);
    assert(code < 300, text.slice(0, 1000));
  };
  const networks = Array.from({ length: workload.ports }, (_, n) => ({
    id: idOf(NETWORK, n),
    name: `json-${n}`,
    vni: 1_000_000 + n,
  }));
  const json = JSON.stringify({ 'bench-fabric:fabric': { tenant: [{ name: 'json', network: networks }] } });
  const xpath = '//*[local-name() = "port"][contains(., "port-7")]';
  const copy = (source) =>
    `<copy-config><target><candidate/></target><source>${source}</source></copy-config>`;
  return {
    'XPath filter': () => rpc(getConfig('running', `<filter type="xpath" select='${xpath}'/>`), 'port-7'),
    'subtree filter': () => {
      const ports = '<fabric xmlns="urn:example:bench-fabric"><tenant><port><name/></port></tenant></fabric>';
      return rpc(getConfig('running', `<filter>${ports}</filter>`), 'port-7');
    },
    'copy-config': () => rpc(copy(`<config>${workload.config()}</config>`)),
    'status beside a large candidate': () => call('GET', '/control/v1/status'),
    'commit beneath that candidate': async () => {
      await call('PATCH', '/api/running/fabric', workload.firstPort('<name>renamed</name>'));
      await rpc('<discard-changes/>');
    },
    diff: () => call('GET', '/control/v1/diff?change=2'),
    show: () => call('GET', '/control/v1/show'),
    rollback: () => call('POST', '/control/v1/rollback', { to: 1 }),
    'REST body in XML': () => call('PUT', '/api/running/fabric', workload.config()),
    'REST body in JSON': () => call('PUT', '/api/running/fabric', json),
    'commit of a controller that is far behind': () => rpc(editConfig('running', workload.config())),
  };
}
