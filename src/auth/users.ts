import type { ParsedKey } from 'ssh2';
import { isSameSecret, type Login } from '../common/credentials.js';

/** A colon would end the name in HTTP basic authentication (RFC 7617 section 2). */
export const USER_NAME = /^[^:\p{Cc}]+$/u;

export interface User {
  readonly name: string;
  /** Undefined for a user who logs in with a key only, and so cannot use HTTPS. */
  readonly password: string | undefined;
  readonly authorizedKeys: readonly ParsedKey[];
  readonly groups: readonly string[];
}

/** Everyone who may log in to a lab, on either port. */
export class Users {
  readonly hasKeys: boolean;
  private readonly byName: ReadonlyMap<string, User>;

  /** `owner` is the `--user`, as whom local commands act. `others` come from `--users`. */
  constructor(
    readonly owner: User,
    readonly others: readonly User[] = [],
  ) {
    const all = [...others, owner];
    this.byName = new Map(all.map((user) => [user.name, user]));
    this.hasKeys = all.some(({ authorizedKeys }) => authorizedKeys.length > 0);
  }

  named(name: string): User | undefined {
    return this.byName.get(name);
  }

  accepts({ user, password }: Login): boolean {
    const expected = this.named(user)?.password;
    // The comparison runs for an unknown user too, so that it takes the same time.
    return isSameSecret(password, expected ?? '') && expected !== undefined;
  }

  /**
   * The key under which wrong passwords are counted. Each of the other users has their own, because a right
   * password resets the count, and one user's login must not reset it for another.
   */
  throttleKey(address: string, name: string): string {
    return name !== this.owner.name && this.byName.has(name) ? `${address} ${name}` : address;
  }
}
