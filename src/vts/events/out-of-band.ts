import type { DeviceEvent } from '../../simulator/events/event.js';
import type { OutOfBand } from '../../simulator/simulator.js';
import { nodesAt } from '../by-name.js';
import { ADMIN_STATE, DEVICE, OUT_OF_SYNC_BEHAVIOUR, SOUTHBOUND_LOCK } from '../paths.js';
import { GUI } from '../sources.js';
import { guiEdit } from './gui-edit.js';
import { linkDown, linkUp } from './links.js';
import { vmmRegistered, vtfRegistered, vtsrRegistered } from './registrations.js';
import { siteCreated } from './site-created.js';
import { switchEdit } from './switch-edit.js';
import { vmmProvisioned } from './vmm-provisioned.js';

const EVENTS: readonly DeviceEvent[] = [
  siteCreated,
  vtsrRegistered,
  vtfRegistered,
  vmmRegistered,
  vmmProvisioned,
  linkDown,
  linkUp,
  guiEdit,
  switchEdit,
];

/** These decide whether a change that needs a switch succeeds, so a random value could make the next one fail. */
const SOUTHBOUND_SETTINGS = [SOUTHBOUND_LOCK, OUT_OF_SYNC_BEHAVIOUR, `${DEVICE}/${ADMIN_STATE}`];

export const VTS_OUT_OF_BAND: OutOfBand = {
  events: EVENTS,
  gui: GUI,
  leftAlone: ({ root }) => SOUTHBOUND_SETTINGS.flatMap((path) => nodesAt(root, path)),
};
