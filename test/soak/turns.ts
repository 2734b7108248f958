/**
 * Runs operations that take a lock one at a time, and other writes concurrently between them. Otherwise some
 * session would nearly always hold a lock, and most requests would be refused. The model does not rely on it.
 */
export class Turns {
  private lastAlone = Promise.resolve();
  private sharedSince = [];

  take(kind: 'alone' | 'shared', work) {
    const ahead = kind === 'alone' ? this.sharedSince.splice(0) : [];
    const result = Promise.all([this.lastAlone, ...ahead]).then(work);
    const ignore = () => undefined;
    const over = result.then(ignore, ignore);
    if (kind === 'alone') this.lastAlone = over;
    else this.sharedSince.push(over);
    return result;
  }
}
