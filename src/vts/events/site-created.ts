import { randomUUID } from 'node:crypto';
import { quote } from '../../common/wording.js';
import { openTree } from '../../data/accessible-tree.js';
import { editsFrom } from '../../data/encoding/read-json.js';
import { RpcError } from '../../data/rpc-error.js';
import type { DeviceEvent } from '../../device/behaviour.js';
import { freeName, valuesAt } from '../by-name.js';

export const siteCreated: DeviceEvent = {
  name: 'site-created',
  description: 'someone creates a site in the VTS GUI, as day-0 work',
  door: 'gui',
  parameters: {
    name: 'its name (default: site-N)',
    id: 'its UUID (default: a new one)',
    description: 'its description',
  },

  plan({ schema, running, parameters }) {
    const root = openTree(schema, running);
    const names = valuesAt(root, 'vts-service/sites/site/name');
    const name = parameters.get('name') ?? freeName('site', names, names.length + 1);
    if (name === '') throw new RpcError('invalid-value', 'the name of a site must not be empty');
    const id = parameters.get('id') ?? randomUUID();
    if (
      valuesAt(root, 'vts-service/sites/site/id').some((taken) => taken.toLowerCase() === id.toLowerCase())
    ) {
      throw new RpcError('data-exists', `a site with the id ${quote(id)} exists already`);
    }
    const site = { id, name, description: parameters.get('description') };
    return {
      edits: editsFrom({ 'vts-service': { sites: { site } } }, schema),
      summary: `created site ${quote(name)}`,
    };
  },
};
