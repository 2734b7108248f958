import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { Controller } from '../../src/controller/controller.js';
import { folderWith } from './files.js';

const DEVICE = '/restconf/data/tailf-ncs:devices/device=vtc-1';

/** RESTCONF as we understand NSO's manual, in front of the stand-in. `manage` gives it its device. */
export async function mockNso(t) {
  let controller;
  let fixed = [204];
  let version = '6.6';
  const requests = [];
  const answer = async ({ method, url, headers }, body) => {
    requests.push({ method, url, type: headers['content-type'], body });
    if (headers.authorization !== `Basic ${btoa('admin:admin')}`) return [401];
    if (url.endsWith('ncs-state/version')) return [200, { 'tailf-ncs-monitoring:version': version }];
    if (!controller) return fixed;
    const { pathname, searchParams } = new URL(url, 'http://nso');
    if (!pathname.startsWith(`${DEVICE}/`)) return [404];
    const action = pathname.slice(DEVICE.length + 1);
    if (method === 'PATCH' && action === 'config') {
      const { result, info } = await controller.commit({ file: 'body', text: body }, [
        ...searchParams.keys(),
      ]);
      const error = [{ 'error-type': 'application', 'error-tag': 'operation-failed', 'error-message': info }];
      return result === 'aborted' ? [400, { 'ietf-restconf:errors': { error } }] : [204];
    }
    const name = action === 'ssh/fetch-host-keys' ? 'fetch-ssh-host-keys' : action;
    const { result, info, diff } = await controller.perform({ name });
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
    manage(endpoint) {
      controller = new Controller({ device: 'vtc-1', cdb: folderWith(), endpoint, validate: true }, t.log);
    },
  };
}
