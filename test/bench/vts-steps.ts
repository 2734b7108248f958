// The writes that do not use NETCONF: an injected event and a REST request, in the first tenant of
// `vtsOverlay`.
import assert from 'node:assert/strict';
import { EAST } from '../support/http.js';
import { keptAlive } from '../support/kept-alive.js';
import { parseXml } from '../support/xml.js';
import { countIn, MANY, medianOf, read } from './steps.js';
import { idOf, inEast, inTenants, inTopology, UNUSED } from './workloads.js';

const TENANT = 'tenant-0';
const NETWORKS = `/api/running${EAST}/cisco-vts/tenants/tenant/${TENANT}/topologies/topology/${TENANT}/networks`;

/** A commit must not be quick because it reached no switch. */
export async function assertConfigured(server, { name, networks }) {
  const { stdout } = await server.cli('switch', 'show', name);
  assert.equal(countIn(stdout, 'vn-segment '), networks, `${name} has the wrong number of networks`);
}

export async function measureEventAndRest(t, server, session) {
  const http = keptAlive(t, server);
  const created = [];
  const create = async (name, status, ...request) => {
    const start = performance.now();
    const { code, text } = await http(...request);
    const ms = performance.now() - start;
    assert.equal(code, status, `creating ${name} gave ${code}: ${text}`);
    created.push(name);
    return ms;
  };
  const figures = {
    eventMs: await medianOf(MANY, (run) => {
      const name = `event-${run}`;
      return create(name, 200, 'POST', '/control/v1/events/vmm-provisioned', { tenant: TENANT, name });
    }),
    restWriteMs: await medianOf(MANY, (run) => {
      const network = { id: idOf(UNUSED, run + 1), name: `rest-${run}` };
      return create(network.name, 201, 'PUT', `${NETWORKS}/network/${network.id}`, { network });
    }),
  };

  const { reply } = await read(session, inEast(inTenants(inTopology(TENANT, '<networks/>'))));
  const networks = parseXml(`${reply}`).all('network');
  const vnis = new Map(networks.map((each) => [each.value('name'), each.value('vts-allocated-vni')]));
  for (const name of created) assert(vnis.get(name), `network ${name} is missing, or has no VNI`);
  assert.equal(new Set(vnis.values()).size, networks.length, 'two networks have the same VNI');
  return figures;
}
