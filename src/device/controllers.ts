import { patch } from '../data/patch.js';
import type { Branch } from '../data/tree.js';
import type { Change } from '../store/journal.js';
import type { Author } from './author.js';
import type { History } from './history.js';
import type { Committed, Running } from './running.js';

/** A NETCONF client, known by user and address, and what it must take the configuration to be. */
export interface Controller {
  readonly user: string;
  readonly address: string;
  readonly copy: Branch;
  /** The last change at which its copy was right. */
  readonly syncedNumber: number;
  readonly syncedAt: Date;
}

/** Tells from the wire alone who is in sync: a controller knows what it last read in full, and what it wrote. */
export class Controllers {
  private readonly byName = new Map<string, Controller>();

  constructor(
    private readonly running: Running,
    private readonly history: History,
  ) {
    running.subscribe((committed) => this.noteWrite(committed));
  }

  /** The one that was in sync most recently comes first. */
  get all(): Controller[] {
    return [...this.byName.values()].reverse();
  }

  noteFullRead({ user, address = '' }: Author): void {
    const name = controllerName({ user, address });
    this.byName.delete(name);
    const { tree: copy, head } = this.running;
    this.byName.set(name, { user, address, copy, syncedNumber: head.number, syncedAt: new Date() });
  }

  /** The changes that others have made since it was in sync, newest first. */
  missedBy(controller: Controller): Change[] {
    const isOwn = (change: Change): boolean =>
      change.door === 'netconf' && controllerName(change) === controllerName(controller);
    return this.history.changes({ after: controller.syncedNumber }).filter((change) => !isOwn(change));
  }

  private noteWrite({ author, change, diff }: Committed): void {
    if (author.door !== 'netconf') return;
    const known = this.byName.get(controllerName(change));
    if (!known || known.syncedNumber === change.number - 1) return this.noteFullRead(author);
    this.byName.set(controllerName(change), { ...known, copy: patch(known.copy, diff, () => undefined) });
  }
}

export function controllerName({ user, address }: { user: string; address: string | null }): string {
  return `${user}@${address ?? ''}`;
}
