import { type Diff, kindOf, subjectOf } from '../data/diff.js';
import { writeBraces } from '../data/encoding/write-braces.js';
import { JsonWriter } from '../data/encoding/write-json.js';
import { RpcError } from '../data/rpc-error.js';
import { stepTo } from '../data/tree.js';
import type { Device } from '../device/device.js';

import type { Committed } from '../device/running.js';
import type { NetconfServer } from '../netconf/server.js';
import type { Change } from '../store/journal.js';
import { formatPath, type InstancePath } from '../yang/instance-path.js';
import type {
  ChangeReport,
  ChangeSummary,
  DeviceStatus,
  DiffReport,
  EditReport,
  HistoryReport,
  WriteReport,
} from './control-api.js';

const MOST_DIFF_LINES = 200;
const MOST_MISSED = 20;

export function statusReport({ device, sessions }: NetconfServer, port: number): DeviceStatus {
  const { name, running, locks, candidate, controllers } = device;
  return {
    name,
    port,
    transactionId: running.head.id,
    lastChange: summaryOf(running.head),
    candidateModified: candidate.modifiedBy !== undefined,
    locks: locks.all.map(([on, { author, since }]) => ({
      on,
      user: author.user,
      sessionId: author.sessionId ?? 0,
      since: since.toISOString(),
    })),
    sessions: Array.from(sessions.values(), ({ id, user, address, since }) => ({
      id,
      user,
      address,
      since: since.toISOString(),
    })),
    controllers: controllers.all.map((controller) => {
      const missed = controllers.missedBy(controller);
      return {
        user: controller.user,
        address: controller.address,
        inSync: missed.length === 0,
        syncedAt: controller.syncedAt.toISOString(),
        behind: missed.length,
        missed: missed.slice(0, MOST_MISSED).map(summaryOf),
      };
    }),
  };
}

export function historyReport({ name, history, running }: Device, limit: number): HistoryReport {
  const changes = history.changes({ limit }).map((change): ChangeReport => {
    try {
      return changeReport(change, history.diffOf(change.number));
    } catch (error) {
      if (!(error instanceof RpcError)) throw error;
      return { ...summaryOf(change), diff: '', truncated: true };
    }
  });
  return { device: name, total: running.head.number, changes };
}

export function diffReport({ name, schema }: Device, subject: string, diff: Diff): DiffReport {
  const json = new JsonWriter(schema.modules, { maskSecrets: true });
  return { device: name, subject, diff: [...writeBraces(diff)].join('\n'), edits: editsOf(diff, [], json) };
}

export function writeReport(
  { name, running }: Device,
  summary: string,
  committed: Committed | undefined,
): WriteReport {
  const change = committed ? changeReport(committed.change, committed.diff) : null;
  return { device: name, summary, transactionId: running.head.id, change };
}

function summaryOf({ number, id, time, user, door, address, action }: Change): ChangeSummary {
  return { number, id, time: new Date(time).toISOString(), user, door, address, action };
}

function changeReport(change: Change, diff: Diff): ChangeReport {
  const lines: string[] = [];
  for (const line of writeBraces(diff)) if (lines.push(line) > MOST_DIFF_LINES) break;
  return {
    ...summaryOf(change),
    diff: lines.slice(0, MOST_DIFF_LINES).join('\n'),
    truncated: lines.length > MOST_DIFF_LINES,
  };
}

function editsOf(diff: Diff, parent: InstancePath, json: JsonWriter): EditReport[] {
  return diff.flatMap((change): EditReport[] => {
    const { schema, key } = change;
    const steps = [...parent, stepTo(schema, key, subjectOf(change))];
    const path = formatPath(steps);
    const operation = kindOf(change);
    if (operation === 'keep') {
      return [
        ...(change.position ? [{ operation: 'move', path } as const] : []),
        ...editsOf(change.children, steps, json),
      ];
    }
    const [before, after] = [change.before, change.after].map((side) =>
      side === undefined ? side : json.instance(schema, side),
    );
    return [{ operation, path, before, after }];
  });
}
