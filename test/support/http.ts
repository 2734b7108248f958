import { readFileSync } from 'node:fs';
import { request } from 'node:https';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { lab } from './lab.js';

export const basic = (login) => ({ authorization: `Basic ${Buffer.from(login).toString('base64')}` });

export const EAST_ID = '11111111-1111-4111-8111-111111111111';
export const EAST = `/vts-service/sites/site/${EAST_ID}`;
export const SHOP = `${EAST}/cisco-vts/tenants/tenant/shop/topologies/topology/shop`;
/** The ids of the demo fabric's tenant `shop`. */
export const IDS = {
  web: '7280f855-50e8-4469-aa42-b0407ae13902',
  db: 'bf8df8d0-bbd7-4f0a-847d-a79730c787a0',
  webSubnet: '5367481c-6fda-4566-b707-42d6e6f3f99e',
  webPort: '27ebe311-dd26-49a6-99a5-fabd9b89aa01',
  router: '54922d50-72c7-4993-bd74-3620472777fa',
  trunk: '5dd892cb-9300-423d-a8a2-30dff61153fb',
};
export const uuid = (number) => `00000000-0000-4000-8000-${String(number).padStart(12, '0')}`;

export function send(url, options, body?) {
  return new Promise((resolve, reject) => {
    const respond = async (response) => {
      const bytes = await buffer(response);
      const content = new TextDecoder().decode(bytes);
      const json = /json/.test(response.headers['content-type']) ? JSON.parse(content) : undefined;
      resolve({ code: response.statusCode, headers: response.headers, text: content, bytes, json });
    };
    request(url, { agent: false, ...options }, (response) => respond(response).catch(reject))
      .on('error', reject)
      .end(body);
  });
}

/** A lab in this process, with clients for its control API and its REST API. */
export async function api(t, { agent = false, ...options } = {}) {
  const started = await lab(t, options);
  const ca = readFileSync(join(started.state, 'tls_cert.pem'));
  const http = (method, path, body?, headers = basic('admin:admin')) =>
    send(
      started.httpUrl,
      { method, path, headers, ca, agent },
      typeof body === 'object' ? JSON.stringify(body) : body,
    );
  const raw = async (...words) => {
    const { json, code } = await http(...words);
    return { ...json, code };
  };
  const get = (path) => raw('GET', `/control/v1/${path}`);
  const post = (path, body = {}) => raw('POST', `/control/v1/${path}`, body);
  const type = 'application/vnd.yang.data+json';
  /** A path that does not begin with `/api` is below `/api/running`. */
  const rest = (method, path, body?, headers = {}) =>
    http(method, /^\/+api/.test(path) ? path : `/api/running${path}`, body, {
      ...basic('admin:admin'),
      accept: type,
      'content-type': type,
      ...headers,
    });
  /** The content of a resource, or the status that says why there is none. */
  const read = async (path) => {
    const { json, code } = await rest('GET', path);
    return code === 200 ? Object.values(json)[0] : code;
  };
  const status = async () => (await get('status')).devices[0];
  return { ...started, http, raw, get, post, rest, read, status };
}
