import type { Work } from '../../common/work.js';
import type { Author } from '../../device/author.js';
import type { Committed } from '../../device/datastores/running.js';
import type { Device } from '../../device/device.js';
import type { CommitAttempts } from './commit-attempts.js';
import type { Controllers } from './controllers.js';
import { SessionTracker } from './session-tracker.js';

/** Gives each NETCONF session of a device its tracker, and tells that of the changes which it makes. */
export class SyncTracking {
  private readonly bySession = new Map<number | undefined, SessionTracker>();
  private isReplyLost = false;

  constructor(
    private readonly device: Device,
    private readonly controllers: Controllers,
    private readonly attempts: CommitAttempts,
  ) {
    device.running.subscribe((committed) => this.committed(committed));
  }

  begin(author: Author): SessionTracker {
    const tracker = new SessionTracker(author, this.device, this.controllers, this.attempts);
    this.bySession.set(author.sessionId, tracker);
    return tracker;
  }

  end({ sessionId }: Author, byClient: boolean): void {
    this.bySession.get(sessionId)?.ended(byClient);
    this.bySession.delete(sessionId);
  }

  /** Runs an operation whose reply will not arrive, so that its author learns nothing of what it changes. */
  *withReplyLost<T>(operation: Work<T>): Work<T> {
    this.isReplyLost = true;
    try {
      return yield* operation;
    } finally {
      this.isReplyLost = false;
    }
  }

  private *committed(committed: Committed): Work<void> {
    const tracker = this.bySession.get((committed.cause ?? committed.author).sessionId);
    if (tracker) yield* tracker.committed(committed, this.isReplyLost);
    yield* this.controllers.rebaseOldCopies();
  }
}
