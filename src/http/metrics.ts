import type { NetconfServer } from '../netconf/server.js';
import type { ServedDevice } from './served-device.js';

export const METRICS_TYPE = 'text/plain; version=0.0.4; charset=utf-8';

const METRICS: readonly (readonly [name: string, help: string, read: (server: NetconfServer) => number])[] = [
  [
    'changes_total',
    'Changes of running since the state folder was created',
    ({ device }) => device.running.head.number,
  ],
  ['sessions_total', 'NETCONF sessions that were opened', ({ statistics }) => statistics['in-sessions']],
  [
    'dropped_sessions_total',
    'Sessions that ended without close-session or kill-session',
    ({ statistics }) => statistics['dropped-sessions'],
  ],
  ['rpcs_total', 'Valid rpc messages received', ({ statistics }) => statistics['in-rpcs']],
  [
    'bad_rpcs_total',
    'Malformed messages received in place of an rpc',
    ({ statistics }) => statistics['in-bad-rpcs'],
  ],
  ['rpc_errors_total', 'Replies with an rpc-error', ({ statistics }) => statistics['out-rpc-errors']],
  [
    'notifications_total',
    'Notifications that were sent',
    ({ statistics }) => statistics['out-notifications'],
  ],
  ['open_sessions', 'NETCONF sessions that are open', ({ sessions }) => sessions.size],
  ['faults', 'Injected faults that are active', ({ simulator }) => simulator.faults.all.length],
  [
    'controllers_out_of_sync',
    'Controllers that do not have the current transaction id',
    ({ simulator }) => simulator.controllers.outOfSync.length,
  ],
  [
    'controllers_differing_silently',
    'Controllers that are in sync by the transaction id, but whose copy differs',
    ({ simulator }) => simulator.controllers.silentlyDiffering.length,
  ],
  [
    'controllers',
    'Controllers that have synced or committed',
    ({ simulator }) => simulator.controllers.all.length,
  ],
];

/** In Prometheus's text format. A device's name has nothing that a label would have to escape. */
export function metricsOf(devices: readonly ServedDevice[]): string {
  const family = (name: string, help: string, samples: readonly string[]): string[] => [
    `# HELP ${name} ${help}.`,
    `# TYPE ${name} ${name.endsWith('_total') ? 'counter' : 'gauge'}`,
    ...samples.map((sample) => name + sample),
  ];
  return [
    ...METRICS.flatMap(([name, help, read]) =>
      family(
        `vts_sim_${name}`,
        help,
        devices.map(({ netconf }) => `{device="${netconf.device.name}"} ${read(netconf)}`),
      ),
    ),
    ...family('process_resident_memory_bytes', 'Resident memory', [` ${process.memoryUsage.rss()}`]),
    '',
  ].join('\n');
}
