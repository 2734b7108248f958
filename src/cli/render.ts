import { count } from '../common/wording.js';
import type {
  ChangeReport,
  ChangeSummary,
  ControllerReport,
  DeviceStatus,
  DiffReport,
  HistoryReport,
  StatusReport,
  WriteReport,
} from '../http/control-api.js';
import { table } from './output.js';

const HISTORY_DIFF_LINES = 30;
const HOLD_NAMES: Readonly<Record<string, string>> = {
  'confirmed-commit': 'unconfirmed commit',
  'prepared-transaction': 'prepared transaction',
};

export function renderStatus({ devices }: StatusReport): string[] {
  return devices.flatMap(renderDevice);
}

export function renderHistory({ changes, total }: HistoryReport): string[] {
  const entries = changes.flatMap((change) => [
    '',
    columnsOf(change).join('  '),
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
  if (!change) return [`${device}: nothing to change; the transaction id stays ${transactionId}`];
  return [`${device}: ${summary} (change ${change.number}, transaction id ${change.id})`];
}

function renderDevice(device: DeviceStatus): string[] {
  const { name, port, transactionId, lastChange, sessions, locks, candidateModified, controllers } = device;
  const facts = table([
    ...sessions.map(({ id, user, address, since }) => [
      `session ${id}`,
      `${user}@${address} since ${moment(since)}`,
    ]),
    ...locks.map(({ on, user, sessionId, since }) => [
      HOLD_NAMES[on] ?? `lock on ${on}`,
      `${user} (session ${sessionId}) since ${moment(since)}`,
    ]),
    ...(candidateModified ? [['candidate', 'has uncommitted changes']] : []),
  ]);
  return [
    `${name} on port ${port}: transaction id ${transactionId} (change ${lastChange.number})`,
    ...facts,
    ...(controllers.length > 0
      ? controllers.flatMap(renderController)
      : ['  no controller has synced since the lab started']),
  ];
}

function renderController({ user, address, inSync, behind, missed }: ControllerReport): string[] {
  if (inSync) return [`  ${user}@${address} is in sync`];
  return [
    `  ${user}@${address} is OUT OF SYNC, ${count(behind, 'change')} behind:`,
    ...table(missed.map(columnsOf), '    '),
    ...(behind > missed.length ? [`    and ${behind - missed.length} before those`] : []),
  ];
}

function columnsOf({ number, id, time, user, door, action }: ChangeSummary): string[] {
  return [`change ${number}`, id, moment(time), `${action} by ${user} via ${door}`];
}

function diffLines({ number, diff, truncated }: ChangeReport, most: number): string[] {
  const lines = diff === '' ? [] : diff.split('\n');
  return truncated || lines.length > most
    ? [...lines.slice(0, most), ` ... see vts-sim diff ${number}`]
    : lines;
}

function moment(time: string): string {
  return time.replace(/\.\d+/, '');
}
