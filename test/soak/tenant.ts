import { uuid } from '../support/http.js';
import { Expected } from './model.js';

/** The demo fabric's second site. It has no VMM, in which provisioning would leave entries behind. */
export const WEST_ID = '22222222-2222-4222-8222-222222222222';
export const SLOTS = 8;
/** Stands for the random id of the network that `vmm-provisioned` makes. */
export const PROVISIONED = 'provisioned';

export const inWest = (tenants) =>
  `<vts-service xmlns="urn:vts-sim:yang:vts-service"><sites><site><id>${WEST_ID}</id>` +
  `<cisco-vts xmlns="urn:vts-sim:yang:cisco-vts"><tenants>${tenants}</tenants></cisco-vts></site></sites></vts-service>`;

/** A tenant, as the names of its networks by their ids. A change has the same form, with null to remove. */
export class Tenant {
  name;
  ids;
  /** In the legacy REST API. */
  path;
  /** In RESTCONF. */
  url;
  expected;

  constructor(number) {
    this.name = `soak-${number}`;
    this.ids = Array.from({ length: SLOTS }, (_, slot) => uuid(number * SLOTS + slot));
    const topology = `tenants/tenant/${this.name}/topologies/topology/${this.name}`;
    this.path = `/vts-service/sites/site/${WEST_ID}/cisco-vts/${topology}`;
    const site = `/restconf/data/vts-service:vts-service/sites/site=${WEST_ID}`;
    this.url = `${site}/cisco-vts:cisco-vts/tenants/tenant=${this.name}/topologies/topology=${this.name}`;
    this.expected = new Expected(`tenant ${this.name}`, {});
  }

  after(change) {
    const entries = Object.entries({ ...this.expected.value, ...change });
    return Object.fromEntries(entries.filter(([, name]) => name !== null));
  }

  /** With no change, it is also a filter for the tenant. */
  xml(change?) {
    const network = ([id, name]) =>
      name === null
        ? `<network nc:operation="remove"><id>${id}</id></network>`
        : `<network><id>${id}</id><name>${name}</name></network>`;
    const networks = change ? `<networks>${Object.entries(change).map(network).join('')}</networks>` : '';
    const topology = `<topology><id>${this.name}</id>${networks}</topology>`;
    return `<tenant><name>${this.name}</name><topologies>${topology}</topologies></tenant>`;
  }

  /** An element of that name, with the XPath of the tenant. */
  xpathIn(element) {
    const prefixes = 'xmlns:s="urn:vts-sim:yang:vts-service" xmlns:v="urn:vts-sim:yang:cisco-vts"';
    const site = `/s:vts-service/s:sites/s:site[s:id='${WEST_ID}']`;
    return `<${element} ${prefixes}>${site}/v:cisco-vts/v:tenants/v:tenant[v:name='${this.name}']</${element}>`;
  }

  /** From networks as they were read. A second network of unknown id stays under that id, and so is noticed. */
  contentOf(networks) {
    const provisioned = this.provisionedAmong(networks);
    return Object.fromEntries(networks.map(({ id, name }) => [id === provisioned ? PROVISIONED : id, name]));
  }

  provisionedAmong(networks) {
    return networks.find(({ id }) => !this.ids.includes(id))?.id;
  }
}
