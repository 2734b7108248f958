import { readAuthorizedKeys } from '../auth/authorized-keys.js';
import { readUsersFile } from '../auth/users-file.js';
import { type User, USER_NAME, Users } from '../auth/users.js';
import type { Login } from '../common/credentials.js';
import { UserError, type Warn } from '../common/errors.js';
import { isLoopback } from '../common/network.js';
import { quote } from '../common/wording.js';
import { DEFAULTS } from './defaults.js';

export interface UserOptions extends Login {
  readonly host: string;
  readonly authorizedKeys?: string | undefined;
  /** A users file, or the users themselves. */
  readonly users?: string | readonly User[] | undefined;
}

/**
 * Who may log in to a lab that listens on `address` and calls home to `calledHosts`. The default password is refused
 * beyond loopback.
 */
export function usersOf(
  options: UserOptions,
  address: string,
  warn: Warn,
  calledHosts: readonly string[] = [],
): Users {
  const { host, user: name, password, authorizedKeys: keys, users = [] } = options;
  if (!USER_NAME.test(name)) throw new UserError('--user cannot hold a colon or a control character');
  const authorizedKeys = keys === undefined ? [] : readAuthorizedKeys(keys, warn);
  const others = typeof users === 'string' ? readUsersFile(users, name, warn) : users;
  const remote = calledHosts.find((each) => each !== 'localhost' && !isLoopback(each));
  if (!isLoopback(address) || remote !== undefined) {
    const option = isLoopback(address) ? `--call-home ${remote}` : `--host ${host}`;
    const needs = `${option} is not loopback, so it needs a password of your own`;
    if (password === DEFAULTS.password) throw new UserError(`${needs}: give --password or VTS_SIM_PASSWORD`);
    const weak = others.find((other) => other.password === DEFAULTS.password);
    if (weak) throw new UserError(`${needs} for the user ${quote(weak.name)}`);
  }
  return new Users({ name, password, authorizedKeys, groups: [] }, others);
}
