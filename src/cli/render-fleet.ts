import { count, listing } from '../common/wording.js';
import type { DeviceStatus, StatusReport } from '../http/control/documents.js';
import { table } from './output.js';
import { renderDevice } from './render.js';

const MOST_ROWS = 20;
const MOST_IN_DETAIL = 10;
const VERDICTS = [
  'in sync',
  'DIFFERS SILENTLY',
  'OUT OF SYNC',
  'UNKNOWN or OUT OF SYNC',
  'not yet synced',
] as const;

/** Shows a single device in full. A fleet gets a summary, with details of the devices that need attention. */
export function renderStatus({ devices }: StatusReport): string[] {
  if (devices.length === 1) return devices.flatMap(renderDevice);
  const isBehind = ({ controllers }: DeviceStatus): boolean => controllers.some(({ inSync }) => !inSync);
  const notable = [
    ...devices.filter(isBehind),
    ...devices.filter((each) => !isBehind(each) && needsAttention(each)),
  ];
  const rest = notable.slice(MOST_IN_DETAIL).map(({ name }) => name);
  const rows = devices.map((each) => [each.name, `port ${each.port}`, each.transactionId, verdictOf(each)]);
  return [
    summaryOf(devices),
    ...(rows.length <= MOST_ROWS ? table(rows) : []),
    ...notable.slice(0, MOST_IN_DETAIL).flatMap((device) => ['', ...renderDevice(device)]),
    ...(rest.length > 0 ? ['', `These also need attention; see each with --device: ${listing(rest)}.`] : []),
  ];
}

function summaryOf(devices: readonly DeviceStatus[]): string {
  const countOf = (words: string, test: (device: DeviceStatus) => boolean): string[] => {
    const { length } = devices.filter(test);
    return length > 0 ? [`${length} ${words}`] : [];
  };
  const verdicts = VERDICTS.flatMap((verdict) => countOf(verdict, (each) => verdictOf(each) === verdict));
  return [
    `${count(devices.length, 'device')}: ${verdicts.join(', ')}`,
    ...countOf('with faults', ({ faults }) => faults.length > 0),
    ...countOf('failing to call home', ({ callHome }) => Boolean(callHome?.error)),
    ...countOf('locked', ({ locks }) => locks.length > 0),
    ...countOf('with sessions', ({ sessions }) => sessions.length > 0),
  ].join('; ');
}

function verdictOf({ controllers }: DeviceStatus): (typeof VERDICTS)[number] {
  if (controllers.length === 0) return 'not yet synced';
  if (controllers.some(({ inSync, mayBeUnknown }) => !inSync && !mayBeUnknown)) return 'OUT OF SYNC';
  if (controllers.some(({ mayBeUnknown }) => mayBeUnknown)) return 'UNKNOWN or OUT OF SYNC';
  return controllers.some(({ differs }) => differs) ? 'DIFFERS SILENTLY' : 'in sync';
}

function needsAttention({ controllers, faults, locks, conditions }: DeviceStatus): boolean {
  return (
    controllers.some(({ differs, doubt }) => differs || doubt !== null) ||
    faults.length + locks.length + conditions.length > 0
  );
}
