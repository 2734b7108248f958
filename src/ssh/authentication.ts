import type { AuthContext, AuthenticationType, Connection } from 'ssh2';
import type { Users } from '../auth/users.js';
import { limits } from '../common/limits.js';

export interface LoginPolicy {
  /** Runs `isRight`, after a delay if the client's address is being throttled. */
  checkPassword(user: string, isRight: () => boolean): Promise<boolean>;
  /** Whether an injected fault refuses this user. It is asked once for a connection. */
  refuses(user: string): boolean;
  /** Called just before the client is told that it has logged in. */
  onLogin(user: string): void;
}

/** Lets users in by password, keyboard-interactive or public key (RFC 4252 and RFC 4256). */
export function authenticate(connection: Connection, users: Users, policy: LoginPolicy): void {
  const methods: AuthenticationType[] = ['password', 'keyboard-interactive'];
  if (users.hasKeys) methods.unshift('publickey');
  let wrongPasswords = 0;
  let isRefused: boolean | undefined;
  const accept = (context: AuthContext): void => {
    policy.onLogin(context.username);
    context.accept();
  };
  const checkPassword = (context: AuthContext, password: string): void => {
    void policy
      .checkPassword(
        context.username,
        () =>
          wrongPasswords < limits['login-attempts'] && users.accepts({ user: context.username, password }),
      )
      .then((isRight) => {
        // The client may have gone while it waited, and ssh2 throws on a write to a closed connection.
        if (isClosed) return;
        if (isRight && !isRefused) accept(context);
        else if (++wrongPasswords < limits['login-attempts']) context.reject(methods);
        else connection.end();
      });
  };
  let isClosed = false;
  connection.once('end', () => (isClosed = true)).once('close', () => (isClosed = true));

  connection.on('authentication', (context) => {
    allowRepeatedServiceRequests(connection);
    isRefused ??= policy.refuses(context.username);
    if (context.method === 'password') return checkPassword(context, context.password);
    if (context.method === 'keyboard-interactive') {
      // An aborted exchange calls back with an error in place of the answers.
      return context.prompt([{ prompt: 'Password: ', echo: false }], (answers: string[] | Error) => {
        if (Array.isArray(answers)) checkPassword(context, answers[0] ?? '');
      });
    }
    if (context.method !== 'publickey') return context.reject(methods);
    const { key, signature, blob, hashAlgo } = context;
    const known = users
      .named(context.username)
      ?.authorizedKeys.find((each) => each.getPublicSSH().equals(key.data));
    // Without a signature the client only asks whether the key would do. `verify` may give an Error.
    const isProven = !signature || (blob && (known?.verify(blob, signature, hashAlgo) as unknown) === true);
    if (!known || !isProven || isRefused) return context.reject(methods);
    return signature ? accept(context) : context.accept();
  });
}

interface ConnectionInternals {
  readonly _protocol: {
    readonly _handlers: Record<string, (protocol: unknown, service: string) => void>;
    serviceAccept(service: string): void;
  };
}

/**
 * Paramiko, and so ncclient, asks for `ssh-userauth` again before each attempt, as when it falls back from a
 * key to the password. OpenSSH allows that; ssh2 disconnects, and has no setting for it.
 */
function allowRepeatedServiceRequests(connection: Connection): void {
  const protocol = (connection as unknown as ConnectionInternals)._protocol;
  protocol._handlers.SERVICE_REQUEST = (_, service): void => {
    if (service === 'ssh-userauth') protocol.serviceAccept(service);
    else connection.end();
  };
}
