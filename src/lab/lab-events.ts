import { setTimeout as sleep } from 'node:timers/promises';
import { inSlices } from '../common/work.js';
import { numberParameter } from '../data/named-parameters.js';
import { RpcError } from '../data/rpc-error.js';
import { injectNotification, NOTIFICATION_EVENT } from '../netconf/notifications/inject.js';
import type { NetconfServer } from '../netconf/server.js';
import type { EventSpec } from '../simulator/events/event.js';
import type { HostKey } from '../ssh/host-keys.js';
import type { SshServer } from '../ssh/server.js';

const DEFAULT_OUTAGE = 1000;

const HOST_KEY_CHANGED: EventSpec = {
  name: 'host-key-changed',
  description: 'the device gets new SSH host keys, as after a reinstallation, and its connections break',
  parameters: {},
};

const HA_FAILOVER: EventSpec = {
  name: 'ha-failover',
  description:
    'the standby takes over: connections break, locks and pending changes are gone, and the port comes back',
  parameters: { ms: `how long the port is closed (default: ${DEFAULT_OUTAGE})` },
};

/** The events that happen to a device's port rather than to its configuration. */
export const LAB_EVENTS: readonly EventSpec[] = [HOST_KEY_CHANGED, HA_FAILOVER, NOTIFICATION_EVENT];

export function addLabEvents(
  netconf: NetconfServer,
  ssh: SshServer,
  renewHostKeys: () => Promise<readonly HostKey[]>,
): void {
  const { simulator, device, streams } = netconf;
  simulator.injector.add(NOTIFICATION_EVENT, (parameters, author) =>
    inSlices(injectNotification({ device, author }, streams, parameters)),
  );

  simulator.injector.add(HOST_KEY_CHANGED, async () => {
    const keys = await renewHostKeys();
    ssh.useHostKeys(keys);
    netconf.dropAll();
    ssh.dropConnections();
    return {
      summary: `the host keys are now ${keys.map(({ fingerprint: { algorithm, md5 } }) => `${algorithm} ${md5}`).join(' and ')}`,
    };
  });

  let isFailingOver = false;
  simulator.injector.add(HA_FAILOVER, async (parameters) => {
    const outage = numberParameter(parameters, 'ms', 0, 100_000) ?? DEFAULT_OUTAGE;
    if (isFailingOver) throw new RpcError('in-use', 'a failover is under way');
    isFailingOver = true;
    try {
      netconf.dropAll();
      await Promise.all([
        simulator.device.queue.run(simulator.failOver()),
        ssh.closeWhile(sleep(outage, undefined, { ref: false })),
      ]);
    } finally {
      isFailingOver = false;
    }
    return { summary: `failed over; the port was closed for ${outage} ms` };
  });
}
