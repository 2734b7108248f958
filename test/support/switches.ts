import { api, EAST, IDS, SHOP } from './http.js';

export const VTS = `${EAST}/cisco-vts`;
export const WEB = `${SHOP}/networks/network/${IDS.web}`;
export const WEB_SUBNET = `${SHOP}/subnetworks/subnetwork/${IDS.webSubnet}`;

/** A lab, with shortcuts for its switches. */
export async function switchLab(t, options?) {
  const lab = await api(t, options);
  const report = (name) => lab.get(`switches/${name}`);
  /** The error-app-tag of a REST write, or `ok`. */
  const write = async (...request) => {
    const { code, json, text } = await lab.rest(...request);
    return code < 300 ? 'ok' : (json.errors.error[0]['error-app-tag'] ?? text);
  };
  return {
    ...lab,
    report,
    write,
    config: async (name) => (await report(name)).config.join('\n'),
    must: async (...request) => t.is(await write(...request), 'ok'),
    call: async (path, action, input?) => {
      const { json, code } = await lab.rest('POST', `${path}/_operations/${action}`, input && { input });
      return json?.output ?? json?.errors.error[0]['error-app-tag'] ?? code;
    },
    setState: (name, state) => lab.rest('PATCH', `/devices/device/${name}/state`, { 'admin-state': state }),
  };
}
