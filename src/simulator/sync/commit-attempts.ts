import { getOrCreate } from '../../common/collections.js';

export interface CommitAttempt {
  /** The controller was committing in another session too, so another device may have made it give up. */
  readonly isShared: boolean;
  end(): void;
}

/** The commits that controllers have under way on all the devices of a lab. */
export class CommitAttempts {
  private readonly byController = new Map<string, Set<{ isShared: boolean }>>();

  begin(controller: string): CommitAttempt {
    const open = getOrCreate(this.byController, controller, () => new Set<{ isShared: boolean }>());
    // If there are several, they are all marked already.
    const [first] = open;
    if (first) first.isShared = true;
    const attempt = {
      isShared: first !== undefined,
      end: (): void => {
        if (open.delete(attempt) && open.size === 0) this.byController.delete(controller);
      },
    };
    open.add(attempt);
    return attempt;
  }
}
