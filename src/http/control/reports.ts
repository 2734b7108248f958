import { flatMapWithPauses, isPauseDue, joinWithPauses, type Work } from '../../common/work.js';
import { type Diff, kindOf, subjectOf } from '../../data/diff/diff.js';
import { writeBraces } from '../../data/encoding/write-braces.js';
import { JsonWriter } from '../../data/encoding/write-json.js';
import { summarizeDiff } from '../../data/encoding/write-summary.js';
import { ContentCursor } from '../../data/filter/anydata-content.js';
import { xpathFilter } from '../../data/filter/xpath.js';
import { RpcError } from '../../data/rpc-error.js';
import type { Cursor } from '../../data/tree/cursor.js';
import { stepTo } from '../../data/tree/tree.js';
import type { Committed } from '../../device/datastores/running.js';
import type { Device } from '../../device/device.js';
import type { NetconfServer } from '../../netconf/server.js';
import type { LockHolder, Locks } from '../../device/locks.js';
import type { OperFlags } from '../../device/oper-flags.js';
import type { Fault } from '../../simulator/faults/faults.js';
import type { Simulator } from '../../simulator/simulator.js';
import { DOUBTS } from '../../simulator/sync/doubts.js';
import type { Knowledge, KnownController } from '../../simulator/sync/known-controller.js';
import type { Change, Excerpt } from '../../store/journal.js';
import { NamespaceScope } from '../../xml/namespaces.js';
import { escapeText } from '../../xml/writer.js';
import { formatPath, type InstancePath } from '../../yang/instance-path.js';
import { MASK } from '../../yang/secrets/mask-xpath.js';
import { shownKeys, shownValue } from '../../yang/secrets/mask.js';
import type { ServedDevice } from '../served-device.js';
import type {
  ActivityReport,
  ChangeReport,
  ChangeSummary,
  ControllerReport,
  DeviceStatus,
  DiffReport,
  EditReport,
  FaultReport,
  FaultsReport,
  HistoryReport,
  StatusReport,
  ValuesReport,
  WriteReport,
} from './documents.js';

const MOST_DIFF_LINES = 200;
const MOST_MISSED = 20;
const MOST_LOCKED_NODES = 5;

const controllerReports = new WeakMap<
  Knowledge,
  { readonly head: Change; readonly report: ControllerReport }
>();

const describedFlags = new WeakMap<OperFlags, { readonly head: Change; readonly words: string[] }>();

export function* statusReport(devices: readonly ServedDevice[]): Work<StatusReport> {
  const reports: DeviceStatus[] = [];
  for (const device of devices) {
    reports.push(yield* deviceStatusOf(device));
    if (isPauseDue()) yield;
  }
  return { devices: reports };
}

export function* deviceStatusOf({
  netconf: { simulator, sessions },
  port,
  callHome,
}: ServedDevice): Work<DeviceStatus> {
  const { device, controllers, faults } = simulator;
  const { name, running, locks, candidate } = device;
  const candidateModified = (yield* candidate.modifiedBy()) !== undefined;
  const reports: ControllerReport[] = [];
  for (const controller of controllers.all) reports.push(yield* controllerReport(simulator, controller));
  return {
    name,
    port,
    ...(callHome && {
      callHome: {
        address: callHome.address,
        state: callHome.state,
        error: callHome.error,
        hostKey: callHome.hostKey,
      },
    }),
    transactionMode: device.model.modeName,
    autoConfig: device.model.autoConfig,
    nacm: device.model.nacm,
    nmda: device.model.nmda,
    transactionId: running.head.id,
    lastChange: summaryOf(running.head),
    candidateModified,
    locks: lockReports(locks),
    sessions: Array.from(sessions.values(), ({ id, user, address, since }) => ({
      id,
      user,
      address,
      since: since.toISOString(),
    })),
    controllers: reports,
    faults: faults.all.map(faultReport),
    conditions: conditionsOf(simulator),
  };
}

/** The oper flags in words are cached, since the overview asks every device of a fleet for them. */
export function conditionsOf({ device, randomChanges: { activity } }: Simulator): string[] {
  const { running, behaviour, model } = device;
  const { head, operFlags } = running;
  let known = describedFlags.get(operFlags);
  if (operFlags.size > 0 && known?.head !== head) {
    known = { head, words: model.behaviour.describe(behaviour.stateOf(running)) };
    describedFlags.set(operFlags, known);
  }
  return [...(known?.words ?? []), ...(activity ? [activity] : [])];
}

function lockReports(locks: Locks): DeviceStatus['locks'] {
  const report = (on: string, { author, since }: LockHolder): DeviceStatus['locks'][number] => ({
    on,
    user: author.user,
    source: author.source,
    door: author.source,
    sessionId: author.sessionId ?? 0,
    since: since.toISOString(),
  });
  return [
    ...locks.all.map(([on, holder]) => report(on, holder)),
    ...locks.partial.all.map((lock) => {
      const nodes = [...lock.scope.values()].slice(0, MOST_LOCKED_NODES).map((path) => formatPath(path));
      return { ...report('partial-lock', lock), partial: { id: lock.id, total: lock.scope.size, nodes } };
    }),
  ];
}

/** Cached, since the console polls twice a second. A report is valid until the controller or running changes. */
function* controllerReport(
  { device, controllers }: Simulator,
  controller: KnownController,
): Work<ControllerReport> {
  const { head } = device.running;
  const { knowledge } = controller;
  const known = controllerReports.get(knowledge);
  if (known?.head === head) return known.report;
  const drift = yield* controller.findDrift();
  const missed = controllers.missedBy(controller);
  const { doubt, readsIds, scope, syncedAt } = controller.knowledge;
  const report = {
    user: controller.user,
    address: controller.address,
    inSync: controller.isInSync,
    mayBeUnknown: controller.mayBeUnknown,
    differs: drift.length > 0,
    isCopyKnown: doubt !== 'copy-lost',
    difference: summarizeDiff({ diff: drift, isWhole: true }),
    syncedAt: new Date(syncedAt).toISOString(),
    behind: missed.count,
    missed: missed.changes
      .slice(0, MOST_MISSED)
      .map((change) => ({ ...summaryOf(change), what: summarizeDiff(excerptOf(device, change)) })),
    readsIds,
    scope,
    doubt: doubt && DOUBTS[doubt],
  };
  controllerReports.set(knowledge, { head, report });
  return report;
}

export function historyReport(device: Device, limit: number): HistoryReport {
  const changes = device.history.changes({ limit }).map((change) => changeReportOf(device, change));
  return { device: device.name, total: device.running.head.number, changes };
}

export function changeReportOf(device: Device, change: Change): ChangeReport {
  return changeReport(change, excerptOf(device, change));
}

export function* valuesReport({ name, schema }: Device, root: Cursor, xpath: string): Work<ValuesReport> {
  const select = xpathFilter(xpath, NamespaceScope.initial, schema.modules, {
    mayBeBoolean: false,
    namesOf: schema.root,
  });
  const nodes = yield* flatMapWithPauses(yield* select(root), (cursor) => {
    const { path } = cursor;
    const value = cursor instanceof ContentCursor ? shownContent(cursor) : cursor.value;
    const last = path.at(-1);
    const shown = last ? shownKeys(last.schema, value === undefined ? last.keys : [value]) : [];
    return [{ path: formatPath(path), value: shown.join(',') }];
  });
  return { device: name, nodes };
}

/** Inside an anydata only the whole can be masked, so a text that masking changes or drops is a secret. */
function shownContent(cursor: ContentCursor): string | undefined {
  const { schema, data } = cursor.ancestorAt(cursor.schema.depth);
  const { value } = cursor;
  if (value === undefined || schema.kind !== 'anydata' || typeof data !== 'string') return undefined;
  return shownValue(schema, data).includes(escapeText(value)) ? value : MASK;
}

export function activityReport(
  { device, rpcLog }: NetconfServer,
  { after, text }: { after: number; text: boolean },
): ActivityReport {
  if (text) rpcLog.watch();
  const entries = rpcLog
    .after(after)
    .map((entry) => ({ ...entry, time: new Date(entry.time).toISOString() }));
  return { device: device.name, lastNumber: rpcLog.lastNumber, acts: entries };
}

export function faultsReport({ name }: Device, faults: readonly Fault[]): FaultsReport {
  return { device: name, faults: faults.map(faultReport) };
}

export function* diffReport({ name, schema }: Device, subject: string, diff: Diff): Work<DiffReport> {
  const edits: EditReport[] = [];
  yield* addEdits(edits, diff, [], new JsonWriter(schema.modules));
  return { device: name, subject, diff: yield* joinWithPauses(writeBraces(diff), '\n'), edits };
}

export function writeReport(
  { name, running }: Device,
  summary: string,
  committed: Committed | undefined,
): WriteReport {
  const change = committed ? changeReport(committed.change, { diff: committed.diff, isWhole: true }) : null;
  return { device: name, summary, transactionId: running.head.id, change };
}

/** The parameters of a race's event are left out, since one may be a password. */
function faultReport({ id, effect, match, hits, waiting, note }: Fault): FaultReport {
  const { kind, ...settings } = effect.kind === 'race' ? { kind: effect.kind, event: effect.event } : effect;
  const given = Object.entries<string | number | undefined>({ ...settings, ...match }).filter(
    ([, value]) => value !== undefined,
  );
  const parameters = Object.fromEntries(
    given.map(([name, value]) => [name.replace('appTag', 'app-tag'), String(value)]),
  );
  return { id, kind, parameters, hits, waiting: waiting.size, note: note ?? null };
}

/** A change that was made with other modules may have no diff under these. */
function excerptOf({ history }: Device, { number }: Change): Excerpt {
  try {
    return history.excerptOf(number);
  } catch (error) {
    if (error instanceof RpcError) return { diff: [], isWhole: false };
    throw error;
  }
}

export function summaryOf({
  number,
  id,
  time,
  user,
  source,
  address,
  action,
  metadata,
}: Change): ChangeSummary {
  return {
    number,
    id,
    time: new Date(time).toISOString(),
    user,
    source,
    door: source,
    address,
    action,
    ...metadata,
  };
}

function changeReport(change: Change, { diff, isWhole }: Excerpt): ChangeReport {
  const lines: string[] = [];
  for (const line of writeBraces(diff)) if (lines.push(line) > MOST_DIFF_LINES) break;
  return {
    ...summaryOf(change),
    diff: lines.slice(0, MOST_DIFF_LINES).join('\n'),
    truncated: !isWhole || lines.length > MOST_DIFF_LINES,
  };
}

function* addEdits(edits: EditReport[], diff: Diff, parent: InstancePath, json: JsonWriter): Work<void> {
  for (const change of diff) {
    if (isPauseDue()) yield;
    const { schema, key, before, after } = change;
    const steps = [...parent, stepTo(schema, key, subjectOf(change))];
    const operation = kindOf(change);
    if (operation === 'keep') {
      if (change.position) edits.push({ operation: 'move', path: formatPath(steps) });
      yield* addEdits(edits, change.children, steps, json);
    } else {
      edits.push({
        operation,
        path: formatPath(steps),
        before: before === undefined ? before : yield* json.instance(schema, before),
        after: after === undefined ? after : yield* json.instance(schema, after),
      });
    }
  }
}
