import { quote } from '../../common/wording.js';
import type { DeviceEvent } from '../../simulator/events/event.js';
import { merge, select } from '../by-name.js';
import { SITE } from '../paths.js';
import { GUI } from '../sources.js';
import { unusedId, unusedValue } from './choices.js';

export const siteCreated: DeviceEvent = {
  name: 'site-created',
  description: 'someone creates a site in the VTS GUI, as day-0 work',
  author: GUI,
  parameters: {
    name: 'its name (default: site-N)',
    id: 'its UUID (default: a new one)',
    description: 'its description',
  },

  plan({ root }, parameters) {
    const name = unusedValue(
      root,
      `${SITE}/name`,
      parameters,
      'name',
      (number) => `site-${number}`,
      select(root, SITE).length + 1,
    );
    const site = {
      id: unusedId(root, `${SITE}/id`, parameters),
      name,
      description: parameters.get('description'),
    };
    return {
      edits: merge(root, { 'vts-service': { sites: { site } } }),
      summary: `created site ${quote(name)}`,
    };
  },
};
