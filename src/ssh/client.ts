import ssh2, { type ClientChannel, type ServerHostKeyAlgorithm } from 'ssh2';
import { causeOf, UserError } from '../common/errors.js';
import { NetconfClient } from '../netconf/client/client.js';
import { ConnectionError } from '../netconf/client/errors.js';
import { ALGORITHMS } from './algorithms.js';
import { type Fingerprint, fingerprintOf } from './fingerprint.js';
import { allowMessagesWhileRekeying } from './rekey.js';

/** A device, and the login to it. */
export interface Endpoint {
  readonly host: string;
  readonly port: number;
  readonly user: string;
  readonly password: string;
  /** A private key, which is tried in place of the password. */
  readonly privateKey?: string | undefined;
  readonly localAddress?: string | undefined;
  /** In milliseconds. */
  readonly timeout: number;
}

/** The device is there, but its host key or our login is not accepted. */
export class AuthenticationError extends UserError {}

/** Throws an `AuthenticationError` unless the key is trusted. */
export type CheckHostKey = (fingerprint: Fingerprint) => void;

const KINDS_OF_KEY: readonly ServerHostKeyAlgorithm[][] = [
  ['ssh-ed25519'],
  ['ecdsa-sha2-nistp256', 'ecdsa-sha2-nistp384', 'ecdsa-sha2-nistp521'],
  ['rsa-sha2-512', 'rsa-sha2-256', 'ssh-rsa'],
];

export interface OpenSession {
  readonly client: NetconfClient;
  /** Sends `<close-session>` if the device still answers, and drops the connection. It never throws. */
  close(): Promise<void>;
  readonly drop: () => void;
}

/** Runs `work` in a session of its own. Closing that frees whatever it holds, also after an error. */
export async function inSession<T>(
  endpoint: Endpoint,
  checkHostKey: CheckHostKey,
  work: (client: NetconfClient) => Promise<T>,
): Promise<T> {
  const session = await openSession(endpoint, checkHostKey);
  try {
    return await work(session.client);
  } finally {
    await session.close();
  }
}

/** Opens a session that the caller must close or drop. `bases` are the versions of NETCONF to offer. */
export async function openSession(
  endpoint: Endpoint,
  checkHostKey: CheckHostKey,
  bases?: string[],
): Promise<OpenSession> {
  const connection = await logIn(endpoint, checkHostKey, KINDS_OF_KEY.flat());
  try {
    const channel = await new Promise<ClientChannel>((resolve, reject) => {
      connection.subsys('netconf', (error, opened) =>
        error ? reject(new ConnectionError(error.message)) : resolve(opened),
      );
    });
    const client = await NetconfClient.open(channel, endpoint.timeout, bases);
    const close = async (): Promise<void> => {
      await client.rpc('<close-session/>').catch(() => undefined);
      connection.destroy();
    };
    return { client, close, drop: () => void connection.destroy() };
  } catch (error) {
    connection.destroy();
    throw error;
  }
}

/** Opens a connection for each kind of key, and drops it before any login. */
export async function fetchHostKeys(endpoint: Endpoint): Promise<Fingerprint[]> {
  const found: Fingerprint[] = [];
  const take = (fingerprint: Fingerprint): never => {
    found.push(fingerprint);
    throw new AuthenticationError('only the host key was wanted');
  };
  const failures: unknown[] = [];
  for (const algorithms of KINDS_OF_KEY) {
    await logIn(endpoint, take, algorithms).catch((error: unknown) => failures.push(error));
  }
  if (found.length === 0) throw failures[0];
  return found;
}

function logIn(
  { host, port, user, password, privateKey, localAddress, timeout }: Endpoint,
  checkHostKey: CheckHostKey,
  serverHostKey: ServerHostKeyAlgorithm[],
): Promise<ssh2.Client> {
  const connection = new ssh2.Client();
  return new Promise((resolve, reject) => {
    const fail = (error: Error): void => {
      reject(error);
      connection.destroy();
    };
    const hostVerifier = (key: Buffer): boolean => {
      try {
        checkHostKey(fingerprintOf(key));
        return true;
      } catch (error) {
        reject(error instanceof Error ? error : new Error(String(error)));
        return false;
      }
    };
    connection
      .on('ready', () => resolve(connection.setNoDelay(true)))
      .on('keyboard-interactive', (_name, _instructions, _language, prompts, finish) =>
        finish(prompts.map(() => password)),
      )
      .on('error', (error) =>
        fail(
          error.level === 'client-authentication'
            ? new AuthenticationError(`Bad password or key for user ${user}`)
            : new ConnectionError(
                'syscall' in error && error.syscall === 'bind'
                  ? `cannot connect from ${localAddress ?? ''}: ${causeOf(error)}`
                  : causeOf(error),
              ),
        ),
      )
      .on('close', () => reject(new ConnectionError('it closed the connection')));
    const login = privateKey === undefined ? { password, tryKeyboard: true } : { privateKey };
    try {
      connection.connect({
        host,
        port,
        localAddress,
        username: user,
        ...login,
        hostVerifier,
        readyTimeout: timeout,
        algorithms: { ...ALGORITHMS, serverHostKey },
      });
      allowMessagesWhileRekeying(connection);
    } catch (error) {
      reject(new UserError(`the identity cannot be used: ${causeOf(error)}`));
    }
  });
}
