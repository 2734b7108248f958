import type { DeviceEvent } from '../../simulator/events/event.js';
import type { OutOfBand } from '../../simulator/simulator.js';
import { nodesAt } from '../by-name.js';
import { SOUTHBOUND_LOCK } from '../paths.js';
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

export const VTS_OUT_OF_BAND: OutOfBand = {
  events: EVENTS,
  gui: GUI,
  // With the lock off, an event that needs a switch which is down fails instead of locking that switch out.
  leftAlone: ({ root }) => nodesAt(root, SOUTHBOUND_LOCK),
};
