import { count, quote } from '../common/wording.js';
import type {
  ChangeReport,
  ChangeSummary,
  ControllerReport,
  DeviceStatus,
  DiffReport,
  FaultReport,
  FaultsReport,
  HistoryReport,
  WriteReport,
} from '../http/control/documents.js';
import { table } from './output.js';

const HISTORY_DIFF_LINES = 30;
const HOLD_NAMES: Readonly<Record<string, string>> = {
  'confirmed-commit': 'unconfirmed commit',
  'prepared-transaction': 'prepared transaction',
};

export function renderHistory({ changes, total }: HistoryReport): string[] {
  const entries = changes.flatMap((change) => [
    '',
    columnsOf(change).join('  '),
    ...metadataLines(change),
    ...diffLines(change, HISTORY_DIFF_LINES),
  ]);
  const older = total - changes.length;
  return [
    ...entries.slice(1),
    ...(older > 0 ? ['', `${count(older, 'older change')} not shown; raise --limit.`] : []),
  ];
}

export function renderDiff({ device, subject, diff }: DiffReport): string[] {
  return diff === ''
    ? [`${device}: ${subject}: no difference`]
    : [`${device}: ${subject}`, ...diff.split('\n')];
}

export function renderWrite({ device, summary, transactionId, change }: WriteReport): string[] {
  if (!change) return [`${device}: ${summary} (running is unchanged, transaction id ${transactionId})`];
  return [`${device}: ${summary} (change ${change.number}, transaction id ${change.id})`];
}

export function renderFaults(verb: string): (report: FaultsReport) => string[] {
  return ({ device, faults }) => [
    `${device}: ${verb} ${faults.length > 0 ? count(faults.length, 'fault') : 'no fault'}`,
    ...table(faults.map(faultRow)),
  ];
}

function faultRow({ id, kind, parameters, hits, waiting, note }: FaultReport): string[] {
  const words = Object.entries(parameters).map(
    ([name, value]) => `${name}=${/\s/.test(value) ? quote(value) : value}`,
  );
  const remarks = [
    hits > 0 && `triggered ${count(hits, 'time')}`,
    waiting > 0 && `holds up ${count(waiting, 'request')}`,
    note,
  ].filter(Boolean);
  return [`fault ${id}`, [kind, ...words].join(' ') + (remarks.length > 0 ? ` (${remarks.join('; ')})` : '')];
}

export function renderDevice(device: DeviceStatus): string[] {
  const {
    name,
    port,
    callHome,
    transactionId,
    lastChange,
    sessions,
    locks,
    candidateModified,
    controllers,
    faults,
    conditions,
  } = device;
  const failure = callHome?.error ? `; the last call failed: ${callHome.error}` : '';
  const details = table([
    ...(callHome ? [['call home', `${callHome.address}, ${callHome.state}${failure}`]] : []),
    ...sessions.map(({ id, user, address, since }) => [
      `session ${id}`,
      `${user}@${address} since ${withoutMilliseconds(since)}`,
    ]),
    ...locks.flatMap(lockRows),
    ...(candidateModified ? [['candidate', 'has uncommitted changes']] : []),
    ...faults.map(faultRow),
    ...conditions.map((condition) => ['note', condition]),
  ]);
  return [
    `${name} on port ${port}: transaction id ${transactionId} (change ${lastChange.number})`,
    ...(controllers.length > 0
      ? controllers.flatMap((each) => renderController(each, name))
      : ['  no controller has synced yet']),
    ...details,
  ];
}

function lockRows({
  on,
  user,
  source,
  sessionId,
  since,
  partial,
}: DeviceStatus['locks'][number]): string[][] {
  const holder = `${user} (${sessionId > 0 ? `session ${sessionId}` : `via ${source}`}) since ${withoutMilliseconds(since)}`;
  if (!partial) return [[HOLD_NAMES[on] ?? `lock on ${on}`, holder]];
  const { id, total, nodes } = partial;
  const rest = total > nodes.length ? [`and ${total - nodes.length} more`] : [];
  return [[`partial lock ${id}`, holder], ...[...nodes, ...rest].map((line) => ['', line])];
}

function renderController(controller: ControllerReport, device: string): string[] {
  return [
    ...renderVerdict(controller, device),
    ...(controller.doubt === null ? [] : [`    Not certain: ${controller.doubt}`]),
  ];
}

function renderVerdict(
  { user, address, inSync, mayBeUnknown, differs, isCopyKnown, behind, missed }: ControllerReport,
  device: string,
): string[] {
  if (inSync) {
    if (!differs) return [`  ${user}@${address} is in sync`];
    // A plain `diff` may pick another controller, and a fleet needs the device.
    return [
      `  ${user}@${address} is in sync by the transaction id, but its copy differs:`,
      `    see vts-sim diff --device ${device} --controller ${user}@${address}`,
    ];
  }
  const verdict = `  ${user}@${address} is ${mayBeUnknown ? 'UNKNOWN or ' : ''}OUT OF SYNC`;
  if (behind === 0) return [verdict];
  const headings = table(missed.map(columnsOf), '    ');
  return [
    `${verdict}, ${count(behind, 'change')} behind${differs || !isCopyKnown ? '' : ', although its copy is the same again'}:`,
    ...missed.flatMap(({ what }, index) => [headings[index] ?? '', ...(what ? [`      ${what}`] : [])]),
    ...(behind > missed.length ? [`    and ${behind - missed.length} before those`] : []),
  ];
}

function columnsOf({ number, id, time, user, source, action }: ChangeSummary): string[] {
  return [
    `change ${number}`,
    id,
    withoutMilliseconds(time),
    source === 'system' ? `${action} by the device itself` : `${action} by ${user} via ${source}`,
  ];
}

/** The values are quoted, so that a comment of several lines cannot pass for a diff or for another change. */
function metadataLines({ label, comment, traceId, traceContext }: ChangeSummary): string[] {
  return Object.entries({ label, comment, 'trace-id': traceId, ...traceContext }).flatMap(([name, value]) =>
    value === undefined ? [] : `  ${name} ${JSON.stringify(value)}`,
  );
}

function diffLines({ number, diff, truncated }: ChangeReport, most: number): string[] {
  const lines = diff === '' ? [] : diff.split('\n');
  return truncated || lines.length > most
    ? [...lines.slice(0, most), ` ... see vts-sim diff ${number}`]
    : lines;
}

function withoutMilliseconds(time: string): string {
  return time.replace(/\.\d+/, '');
}
