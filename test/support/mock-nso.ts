import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { Network } from '../../src/controller/network.js';
import { folderWith } from './files.js';

const DEVICES = '/restconf/data/tailf-ncs:devices';

/** RESTCONF as we understand NSO's manual, in front of the stand-in. `manage` gives it its devices. */
export async function mockNso(t) {
  let controller;
  let managed;
  let fixed = [204];
  let version = '6.6';
  const requests = [];
  const answer = async ({ method, url, headers }, body) => {
    requests.push({ method, url, type: headers['content-type'], body });
    if (headers.authorization !== `Basic ${btoa('admin:admin')}`) return [401];
    if (url.endsWith('ncs-state/version')) return [200, { 'tailf-ncs-monitoring:version': version }];
    if (!controller) return fixed;
    const { pathname, searchParams } = new URL(url, 'http://nso');
    const [, device, action] = /^\/device=([^/]+)\/(.*)/.exec(pathname.slice(DEVICES.length)) ?? [];
    // Each edit of a YANG Patch to several devices is taken to be the same merge.
    const names = device
      ? [device]
      : Array.from(body.matchAll(/<target>\/device=([^/]+)/g), ([, name]) => name);
    if (!names.every((name) => managed.includes(name))) return [404];
    if (method === 'PATCH') {
      const changes = { file: 'body', text: /<config .*?<\/config>(?=<\/value>|$)/s.exec(body)[0] };
      const flags = [...searchParams.keys()];
      const { result, info } = await controller.perform({ name: 'commit', changes, flags }, names);
      const error = [
        { 'error-type': 'application', 'error-tag': 'malformed-message', 'error-message': info },
      ];
      return result === 'aborted' ? [400, { 'ietf-restconf:errors': { error } }] : [204];
    }
    const name = action === 'ssh/fetch-host-keys' ? 'fetch-ssh-host-keys' : action;
    const { result, info, diff } = await controller.perform({ name }, names);
    if (result === 'equal') return [204];
    const output = diff
      ? { diff: diff.join('\n') }
      : { result: { true: true, false: false }[result] ?? result, info };
    return [200, { 'tailf-ncs:output': output }];
  };
  const server = createServer(async (request, response) => {
    const [status, json] = await answer(request, await text(request));
    response.writeHead(status).end(JSON.stringify(json));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.teardown(() => server.close());
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    requests,
    answerWith: (...given) => (fixed = given),
    runVersion: (given) => (version = given),
    manage(devices) {
      managed = devices.map(({ name }) => name);
      const endpointOf = (device) => devices.find(({ name }) => name === device).endpoint;
      controller = new Network({ cdb: folderWith(), endpointOf, validate: true }, t.log);
    },
  };
}
