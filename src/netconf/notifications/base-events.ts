import { type Diff, kindOf, subjectOf } from '../../data/diff/diff.js';
import { stepTo } from '../../data/tree/tree.js';
import type { Author } from '../../device/author.js';
import type { Device } from '../../device/device.js';
import { formatUnmaskedPath, type InstancePath } from '../../yang/instance-path.js';
import { eventOf } from './notification.js';
import type { EventStream } from './stream.js';

/** The `termination-reason` of a session. */
export type Termination = 'closed' | 'killed' | 'dropped' | 'timeout' | 'bad-hello' | 'other';

interface EditEntry {
  readonly target: string | undefined;
  readonly operation: string;
}

/** A change with more edits than this is reported by its top-level nodes only. */
const MOST_EDITS = 100;

/** Publishes the events of RFC 6470. */
export class BaseEvents {
  constructor(
    private readonly stream: EventStream,
    { announcements }: Device,
  ) {
    announcements.on('config-change', (datastore, author, diff) => {
      const changedBy = author.source === 'system' ? { server: [null] } : sessionOf(author);
      this.publish('netconf-config-change', { 'changed-by': changedBy, datastore, edit: editsOf(diff) });
    });
    announcements.on('confirmed-commit', (event, author, timeout) => {
      this.publish('netconf-confirmed-commit', {
        ...(event === 'timeout' ? {} : sessionOf(author)),
        'confirm-event': event,
        timeout,
      });
    });
  }

  sessionStarted(author: Author): void {
    this.publish('netconf-session-start', sessionOf(author));
  }

  sessionEnded(author: Author, reason: Termination, killedBy: number | undefined): void {
    this.publish('netconf-session-end', {
      ...sessionOf(author),
      'killed-by': killedBy,
      'termination-reason': reason,
    });
  }

  private publish(name: string, content: object): void {
    this.stream.publish(eventOf(`ietf-netconf-notifications:${name}`, content));
  }
}

function sessionOf({ user, sessionId = 0, address }: Author): object {
  return { username: user, 'session-id': sessionId, 'source-host': address };
}

function editsOf(diff: Diff): EditEntry[] {
  const edits: EditEntry[] = [];
  for (const edit of eachEdit(diff, [], Infinity)) if (edits.push(edit) > MOST_EDITS) break;
  if (edits.length <= MOST_EDITS) return edits;
  const coarse = diff.length > MOST_EDITS ? [] : [...eachEdit(diff, [], 1)];
  // RFC 6470: without a target, an edit is about the whole datastore.
  return coarse.length > 0 ? coarse : [{ target: undefined, operation: 'merge' }];
}

function* eachEdit(diff: Diff, parent: InstancePath, deepest: number): Generator<EditEntry> {
  for (const change of diff) {
    const kind = kindOf(change);
    const path = [...parent, stepTo(change.schema, change.key, subjectOf(change))];
    // An instance-identifier cannot hold a key with both kinds of quote, so the parent is reported instead.
    const isNameable = (path.at(-1)?.keys ?? []).every((key) => !(key.includes("'") && key.includes('"')));
    if (!isNameable) {
      yield { target: parent.length > 0 ? formatUnmaskedPath(parent) : undefined, operation: 'merge' };
    } else if (kind === 'keep' && !change.position && path.length < deepest) {
      yield* eachEdit(change.children, path, deepest);
    } else yield { target: formatUnmaskedPath(path), operation: kind === 'keep' ? 'merge' : kind };
  }
}
