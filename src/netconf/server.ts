import { getOrCreate } from '../common/collections.js';
import { causeOf } from '../common/errors.js';
import type { Log } from '../common/log.js';
import type { Work } from '../common/work.js';
import { RpcError } from '../data/rpc-error.js';
import type { Branch } from '../data/tree/instance.js';
import type { Author } from '../device/author.js';
import type { Device } from '../device/device.js';
import type { Simulator } from '../simulator/simulator.js';
import type { SessionTracker } from '../simulator/sync/session-tracker.js';
import type { XmlElement } from '../xml/element.js';
import type { XmlTag } from '../xml/reader.js';
import { authorize } from './authorize.js';
import { withMetadata } from './commit-parameters.js';
import { findOperation, isRpc, unwrapRpc } from './dispatch.js';
import type { Message } from './message-reader.js';
import { type Counters, Statistics, withLiveState } from './monitoring.js';
import { BaseEvents } from './notifications/base-events.js';
import { DynamicSubscriptions } from './notifications/dynamic/registry.js';
import { EventStreams } from './notifications/stream.js';
import type { ServerControl } from './operation.js';
import { Parameters } from './parameters.js';
import { envelope, type Reply, rpcError } from './reply.js';
import { excerptOf, peek } from './rpc-log/excerpt.js';
import { RpcLog, type RpcLogEntry, subjectsOf } from './rpc-log/rpc-log.js';
import { selfDescriptionOf } from './self-description.js';
import { Session, type SessionEnd, type SessionHost } from './session.js';
import type { Tracer } from './trace.js';
import type { Transport } from './transport.js';
import { type Answer, withFaults } from './with-faults.js';
import type { YangLibrary } from './yang-library.js';

const tagOf = (error: unknown): string => (error instanceof RpcError ? error.tag : 'operation-failed');

/** The NETCONF side of one device: its sessions, and the answers to their requests. */
export class NetconfServer implements SessionHost, ServerControl {
  readonly device: Device;

  readonly library: YangLibrary;
  readonly capabilities: readonly string[];
  readonly sessions = new Map<number, Session>();
  readonly streams: EventStreams;
  readonly subscriptions = new DynamicSubscriptions();
  readonly rpcLog = new RpcLog();
  readonly events: BaseEvents;
  readonly statistics = new Statistics();
  private readonly trackers = new WeakMap<Session, SessionTracker>();

  constructor(
    readonly simulator: Simulator,
    private readonly log: Log,
    private readonly tracer?: Tracer,
  ) {
    const device = (this.device = simulator.device);

    this.library = selfDescriptionOf(device.model).library;
    this.capabilities = selfDescriptionOf(device.model).capabilities;
    this.streams = new EventStreams(device.model.streams);
    this.events = new BaseEvents(this.streams.default, device);
  }

  /** Runs a session for a user whom the transport has authenticated. */
  accept(transport: Transport, user: string, address: string): void {
    const id = ++this.statistics['in-sessions'];
    const traced = this.tracer?.(transport, { device: this.device.name, id, user, address }) ?? transport;
    const session = new Session(id, user, address, traced, this);
    this.sessions.set(session.id, session);
    this.log.info({ device: this.device.name, session: session.id, user, address }, 'session started');
    void session.run();
  }

  async answer(session: Session, message: Message): Promise<Answer> {
    const { device } = this;
    const request = isRpc(message.root) ? message.root.tag : undefined;
    let element: XmlElement;
    try {
      element = unwrapRpc(message);
    } catch (error) {
      this.count(session, 'in-bad-rpcs');
      const reply = envelope(request, this.refusal(error, session, undefined, message.root));
      return this.recorded(
        session,
        message,
        { operation: 'bad-rpc', subjects: [], outcome: tagOf(error) },
        { reply },
      );
    }
    const { tag } = element;
    this.count(session, 'in-rpcs');
    this.log.debug({ device: device.name, session: session.id, operation: tag.name }, 'rpc');
    const tracker = getOrCreate(this.trackers, session, () =>
      this.simulator.syncTracking.begin(session.author),
    );
    tracker.requested(tag.name);
    let outcome = 'ok';
    const refuse = (error: unknown): Reply => {
      outcome = tagOf(error);
      return envelope(request, this.refusal(error, session, tag, message.root));
    };
    const run = (): Work<Reply> => this.perform(element, session, tracker, request, refuse);
    const answer = await withFaults(this.simulator, { session, rpc: tag.name }, { run, refuse });
    if (!answer || answer.truncated) outcome = 'no-reply';
    session.atEndOfReply((length) => tracker.replied(tag.name, outcome === 'ok', length));
    return this.recorded(
      session,
      message,
      { operation: tag.name, subjects: subjectsOf(element), outcome },
      answer,
    );
  }

  helloReceived(session: Session, hello: Message): void {
    this.recorded(session, hello, { operation: 'hello', subjects: [], outcome: 'ok' }, undefined);
    this.events.sessionStarted(session.author);
  }

  /**
   * Adds an entry to the rpc log. Taking an excerpt consumes the start of the reply, so the caller must send
   * the returned answer instead of `answer`.
   */
  private recorded(
    { id, user, address }: Session,
    { firstBytes = [] }: Message,
    what: Pick<RpcLogEntry, 'operation' | 'subjects' | 'outcome'>,
    answer: Answer,
  ): Answer {
    const entry = { ...what, address, session: { id, user } };
    if (!this.rpcLog.isWatched) {
      this.rpcLog.record(entry);
      return answer;
    }
    const [start, reply] = peek(answer?.reply ?? []);
    this.rpcLog.record({
      ...entry,
      request: excerptOf(Buffer.concat(firstBytes).toString(), this.device.schema.root),
      reply: excerptOf(start, this.device.schema.root),
    });
    return answer && { ...answer, reply };
  }

  private *perform(
    element: XmlElement,
    session: Session,
    tracker: SessionTracker,
    rpc: XmlTag | undefined,
    refuse: (error: unknown) => Reply,
  ): Work<Reply> {
    const { device } = this;
    // The session may have been killed while this request waited in the queue.
    if (session.hasEnded()) return [];
    try {
      const operation = findOperation(element.tag, device.model);
      if (device.access) yield* authorize(element.tag, device, session.author);
      // That can pause too, and nothing would end a subscription that is made after its session has ended.
      if (session.hasEnded()) return [];
      const parameters = new Parameters(element, operation.parameters, device);
      const author = withMetadata(session.author, rpc, parameters);
      const request = { element, parameters, device, author, session, server: this, tracker };
      return envelope(rpc, 'run' in operation ? operation.run(request) : yield* operation.work(request));
    } catch (error) {
      return refuse(device.access?.shownError(session.author, error) ?? error);
    }
  }

  killSession(id: number, killedBy: number): boolean {
    const session = this.sessions.get(id);
    session?.kill(killedBy);
    return session !== undefined;
  }

  state(viewer: Author): Branch {
    const tree = withLiveState(
      selfDescriptionOf(this.device.model).state,
      this.device,
      viewer,
      [...this.sessions.values()],
      this.statistics,
      this.streams.all.map(({ state }) => state),
    );
    return this.device.model.nmda
      ? this.subscriptions.withState(tree, this.streams, this.device.schema)
      : tree;
  }

  release(session: Session, { reason, explanation, killedBy }: SessionEnd): void {
    this.sessions.delete(session.id);
    this.subscriptions.endSession(session.id);
    if (reason === 'bad-hello') this.statistics['in-bad-hellos']++;
    else if (reason !== 'closed' && reason !== 'killed') this.statistics['dropped-sessions']++;
    this.device.queue
      .run(this.cleanUpAfter(session, reason, killedBy))
      .catch((error: unknown) => this.logFailure(error));
    const level = reason === 'bad-hello' ? 'warn' : 'info';
    this.log[level](
      { device: this.device.name, session: session.id, reason, cause: explanation },
      'session ended',
    );
  }

  stop(): void {
    for (const session of this.sessions.values()) session.end({ reason: 'other' });
  }

  dropAll(): void {
    for (const session of this.sessions.values()) session.drop();
  }

  logFailure(error: unknown): void {
    this.log.error({ device: this.device.name, cause: causeOf(error) }, 'internal error');
    this.log.debug({ stack: error instanceof Error ? error.stack : undefined }, 'internal error');
  }

  count(session: Session, counter: keyof Counters): void {
    session.counters[counter]++;
    this.statistics[counter]++;
  }

  private *cleanUpAfter(
    { author, wasDroppedHere }: Session,
    reason: SessionEnd['reason'],
    killedBy: number | undefined,
  ): Work<void> {
    this.simulator.syncTracking.end(author, reason === 'closed' || (reason === 'dropped' && !wasDroppedHere));
    yield* this.device.endSession(author);
    this.events.sessionEnded(author, reason, killedBy);
  }

  private refusal(
    error: unknown,
    session: Session,
    operation: XmlTag | undefined,
    request: XmlElement | undefined,
  ): Reply {
    const { tag, all } = this.asRpcError(error, session);
    this.count(session, 'out-rpc-errors');
    this.log.info(
      { device: this.device.name, session: session.id, operation: operation?.name, tag },
      'rpc refused',
    );
    return all.map((each) => rpcError(each, request));
  }

  private asRpcError(error: unknown, session: Session): RpcError {
    if (!(error instanceof RpcError)) {
      this.logFailure(error);
      return new RpcError('operation-failed', `internal error: ${causeOf(error)}`);
    }
    const isUnknownToPeer = error.tag === 'malformed-message' && !session.isBase11;
    return isUnknownToPeer ? new RpcError('operation-failed', error.message, { type: 'rpc' }) : error;
  }
}
