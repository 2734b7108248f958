import { isDeepStrictEqual } from 'node:util';

/** The server did what the model does not allow. */
export class Violation extends Error {}

/**
 * The server refused because of a lock or a fault that the soak itself caused, or as the request was meant to be
 * refused. The request has had no effect.
 */
export class Refused extends Error {
  /** `tag` is undefined for an injected fault. */
  constructor(readonly tag?) {
    super();
  }
}

/** Another lock or a fault may refuse the request first, and that `Refused` is passed on. */
export async function mustBeRefused(what, tag, send) {
  try {
    await send();
  } catch (error) {
    if (error instanceof Refused && error.tag === tag) return;
    throw error;
  }
  throw new Violation(`${what} was accepted, but must be refused with ${tag}`);
}

/** No answer came, so the request may or may not have had its effect. */
export class Lost extends Error {}

/**
 * What one part of the configuration may be. It has one writer at a time, so that is one value, or two while the
 * outcome of a write is unknown.
 */
export class Expected {
  private allowed;

  constructor(
    private what,
    initial,
  ) {
    this.allowed = [initial];
  }

  get value() {
    if (this.allowed.length > 1) throw new Error(`${this.what} must be read before it is written again`);
    return this.allowed[0];
  }

  /** `send` makes the request that is to store `next` for good. */
  async write(next, send) {
    const old = this.value;
    this.allowed = [old, next];
    try {
      await send();
      this.allowed = [next];
    } catch (error) {
      if (error instanceof Refused) this.allowed = [old];
      throw error;
    }
  }

  /** Checks that a read has found an allowed value, which from then on is the only one allowed. */
  observe(found) {
    compare(this.what, found, ...this.allowed);
    this.allowed = [found];
  }
}

export function compare(what, found, ...allowed) {
  if (allowed.some((value) => isDeepStrictEqual(value, found))) return;
  const expected = allowed.map((value) => JSON.stringify(value)).join(' or ');
  throw new Violation(`${what} is ${JSON.stringify(found)}, but must be ${expected}`);
}
