// The one function from VTS's configuration to a switch's. Its result is computed on demand, and never stored.
import { isPauseDue, type Work } from '../../../common/work.js';
import type { Cursor } from '../../../data/tree/cursor.js';
import type { DeviceState } from '../../../device/behaviour/behaviour.js';
import type { OperFlags } from '../../../device/oper-flags.js';
import { optionalValue } from '../../optional-nodes.js';
import { SITE_ID } from '../../paths.js';
import { readService, type Service, serviceIdsIn } from '../model/services.js';
import { deviceEntry, Site } from '../model/site.js';
import { allocatedNumber } from '../state/allocations.js';
import { withAllocations } from '../state/reallocate.js';
import { type Numbers, writeNetwork } from './network-settings.js';
import { writeOwnSettings } from './own-settings.js';
import { writeRouter } from './router-settings.js';
import { type Settings, SettingsWriter } from './settings.js';

/** The whole configuration that VTS intends for a switch. A device that is in no site has none. */
export function* intendedSettings({ root, operFlags }: DeviceState, name: string): Work<Settings> {
  const site = siteOfSwitch(root, name);
  const settings: Settings = new Map();
  if (!site?.switchNamed(name)) return settings;
  const allocated = yield* withAllocations(site, operFlags);
  addOwnSettings(settings, site, name);
  for (const id of new Set(yield* serviceIdsIn(site.cursor))) {
    addServiceSettings(settings, site, yield* readService(site, id), name, allocated);
    if (isPauseDue()) yield;
  }
  return settings;
}

function siteOfSwitch(root: Cursor, name: string): Site | undefined {
  const id = optionalValue(deviceEntry(root, name), SITE_ID);
  return id === undefined ? id : new Site(root, id);
}

export function addOwnSettings(settings: Settings, site: Site, name: string): void {
  const device = site.switchNamed(name);
  if (device) writeOwnSettings(new SettingsWriter(settings), site, device);
}

/** Adds what one service puts on one switch. `operFlags` must have the site's allocations. */
export function addServiceSettings(
  settings: Settings,
  site: Site,
  service: Service | undefined,
  name: string,
  operFlags: OperFlags,
): void {
  const device = service?.switches.find((each) => each.name === name);
  if (!service || !device) return;
  const written = optionalValue(service.entry, 'vts-allocated-vni');
  const segment = allocatedNumber(operFlags, site.id, site.segmentPool, service.id);
  const vlan = allocatedNumber(operFlags, site.id, device.vlanPool, service.id);
  const numbers: Numbers =
    site.segmentPool.kind === 'EVI'
      ? { vlan, vni: undefined, evi: segment }
      : { vlan, vni: written === undefined ? segment : Number(written), evi: undefined };
  const out = new SettingsWriter(settings);
  if (service.kind === 'network') writeNetwork(out, site, service, device, numbers, operFlags);
  else writeRouter(out, site, service, device, numbers);
}
