import { readFileSync } from 'node:fs';
import { Agent } from 'node:https';
import { join } from 'node:path';
import { basic, send } from './http.js';

const YANG_JSON = 'application/vnd.yang.data+json';

/** Sends requests to a `serve` process over HTTPS connections that stay open. */
export function keptAlive(t, { state, ready }) {
  const agent = new Agent({ keepAlive: true, ca: readFileSync(join(state, 'tls_cert.pem')) });
  t.teardown(() => agent.destroy());
  return (method, path, body?, otherHeaders = {}) => {
    const type = path.startsWith('/api') ? YANG_JSON : 'application/json';
    const headers = { ...basic('admin:admin'), accept: type, 'content-type': type, ...otherHeaders };
    return send(ready.httpUrl, { method, path, headers, agent }, body && JSON.stringify(body));
  };
}
