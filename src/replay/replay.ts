import { UserError, type Warn } from '../common/errors.js';
import { listing } from '../common/wording.js';
import { loadWhatCompiles, packageOf } from '../controller/device-schema.js';
import { TRANSACTION_MODES } from '../device/commit/transaction-modes.js';
import { DEFAULTS } from '../lab/defaults.js';
import { deviceSchemaSources } from '../lab/device-model.js';
import type { ClientReply, NetconfClient } from '../netconf/client/client.js';
import { downloadModules } from '../netconf/client/download-modules.js';
import { ConnectionError } from '../netconf/client/errors.js';
import { BASE_1_0, BASE_1_1 } from '../netconf/hello.js';
import { TRANSACTIONS_NAMESPACE } from '../netconf/namespaces.js';
import { type CheckHostKey, type Endpoint, inSession, type OpenSession, openSession } from '../ssh/client.js';
import { NETCONF_NAMESPACE } from '../xml/namespaces.js';
import type { Schema } from '../yang/schema.js';
import type { Difference } from './compare/data.js';
import { compareReplies, describeReply } from './compare/reply.js';
import type { Rules } from './compare/values.js';
import { IssuedIds } from './issued-ids.js';
import { stepsOf } from './order.js';
import type { DifferingReply, ReplayReport } from './report.js';
import { treeOf } from './trace/outline.js';
import type { Exchange, Session } from './trace/sessions.js';
import type { Trace } from './trace/trace.js';

export interface ReplayOptions {
  readonly endpoint: Endpoint;
  readonly checkHostKey: CheckHostKey;
  readonly strict: boolean;
  readonly warn: Warn;
  readonly progress: (done: number, total: number) => void;
}

const CLOSE_SESSION = `<rpc xmlns="${NETCONF_NAMESPACE}" message-id="end"><close-session/></rpc>`;

/** Sends the requests of a trace to a device, one at a time, and compares the replies with the trace's. */
export async function replay(trace: Trace, options: ReplayOptions): Promise<ReplayReport> {
  const { endpoint, checkHostKey, strict, warn, progress } = options;
  const schema = await inSession(endpoint, checkHostKey, (client) => {
    warnOfCapabilities(trace, client, warn);
    return schemaOf(client, warn);
  });
  const player = new Player(options, { schema, strict, isPretty: trace.format === 'pretty' });
  const exchanges = trace.sessions.flatMap((session) => session.exchanges);
  const differing: DifferingReply[] = [];
  let done = 0;
  try {
    for (const { session, exchange } of stepsOf(trace.sessions)) {
      if (!exchange) {
        await player.end(session);
        continue;
      }
      const differences = await player.play(exchange);
      progress(++done, exchanges.length);
      if (differences.length === 0) continue;
      const { location, messageId = null, operation } = exchange;
      differing.push({
        file: location.file,
        line: location.line,
        sessionId: session.id ?? null,
        messageId,
        operation: operation?.name ?? null,
        differences,
      });
    }
  } finally {
    player.dropAll();
  }
  return {
    format: trace.format,
    sessions: trace.sessions.length,
    requests: exchanges.length,
    compared: exchanges.filter(({ reply }) => reply).length,
    notifications: trace.sessions.reduce((sum, { notifications }) => sum + notifications, 0),
    differing,
  };
}

/** Keeps one session with the device for each session of the trace. */
class Player {
  private readonly open = new Map<Session, OpenSession>();
  /** The sessions that the device has ended, and how. */
  private readonly lost = new Map<Session, string>();
  private readonly ids = new IssuedIds();

  constructor(
    private readonly options: ReplayOptions,
    private readonly rules: Rules,
  ) {}

  async play(exchange: Exchange): Promise<Difference[]> {
    const { session, operation, reply } = exchange;
    if (!this.open.has(session) && !this.lost.has(session)) await this.begin(session);
    const answer = await this.ask(session, this.ids.requestOf(exchange));
    if (!reply) return [];
    if (!answer) {
      const trace = describeReply(treeOf(reply.text), this.rules);
      return [{ path: '', trace, device: `no reply: ${this.lost.get(session)}` }];
    }
    this.ids.learnFrom(exchange, answer.element);
    if (answer.text === reply.text) return [];
    return compareReplies(treeOf(reply.text), answer.element, operation, this.rules);
  }

  /** Even a session that was dropped gets a `<close-session>`, whose reply shows that its locks are free. */
  async end(session: Session): Promise<void> {
    if (session.exchanges.at(-1)?.operation?.name !== 'close-session') await this.ask(session, CLOSE_SESSION);
    this.drop(session);
  }

  dropAll(): void {
    for (const session of this.open.keys()) this.drop(session);
  }

  private async begin(session: Session): Promise<void> {
    const { client, server } = session.hellos;
    const hadChunks = [client, server].every((capabilities) => capabilities?.includes(BASE_1_1) !== false);
    const { endpoint, checkHostKey } = this.options;
    const opened = await openSession(endpoint, checkHostKey, hadChunks ? [BASE_1_0, BASE_1_1] : [BASE_1_0]);
    this.open.set(session, opened);
    this.ids.set('session-id', session.id, opened.client.sessionId);
  }

  private async ask(session: Session, request: string): Promise<ClientReply | undefined> {
    try {
      return await this.open.get(session)?.client.exchange(request);
    } catch (error) {
      if (!(error instanceof ConnectionError)) throw error;
      this.lost.set(session, error.message);
      this.drop(session);
      return undefined;
    }
  }

  private drop(session: Session): void {
    this.open.get(session)?.drop();
    this.open.delete(session);
  }
}

/** The device's own modules tell the keys and order of lists, the types of values, and the secrets. */
async function schemaOf(client: NetconfClient, warn: Warn): Promise<Schema | undefined> {
  try {
    const { files } = await downloadModules(client, warn);
    const mode = TRANSACTION_MODES[DEFAULTS.transactionMode];
    return loadWhatCompiles(deviceSchemaSources({ ned: packageOf(files) }, mode, warn), warn);
  } catch (error) {
    if (!(error instanceof UserError) || error instanceof ConnectionError) throw error;
    warn(`replies are compared without modules, so the order of entries is not checked: ${error.message}`);
    return undefined;
  }
}

/** A device in another transaction mode refuses most of a trace, and this is the likely cause. */
function warnOfCapabilities({ sessions }: Trace, client: NetconfClient, warn: Warn): void {
  const traced = new Set(
    sessions.flatMap(({ hellos }) => hellos.server ?? []).map((uri) => uri.replace(/\?.*/, '')),
  );
  const lacking = [...traced].filter(
    (uri) =>
      (uri.startsWith('urn:ietf:params:netconf:capability:') || uri === TRANSACTIONS_NAMESPACE) &&
      !client.has(uri),
  );
  if (lacking.length > 0) {
    warn(`the device lacks capabilities that the one in the trace had: ${listing(lacking)}`);
  }
}
