import { Timer } from '../common/timer.js';
import type { Work } from '../common/work.js';
import { type ErrorInfo, type ErrorTag, RpcError } from '../data/rpc-error.js';
import type { Fault } from '../simulator/faults/faults.js';
import type { Simulator } from '../simulator/simulator.js';
import type { Reply } from './reply.js';

/** What a fault needs of the session that it hits. */
interface TargetSession {
  readonly user: string;
  readonly ended: AbortSignal;
  hasEnded(): boolean;
  drop(): void;
}

interface FaultTarget {
  readonly session: TargetSession;
  /** The name of the operation. */
  readonly rpc: string;
}

/** What to send: a reply, or nothing. With `truncated`, the session ends halfway through the reply. */
export type Answer<R = Reply> = { readonly reply: R; readonly truncated?: boolean } | undefined;

export interface Handler<R> {
  /** Runs the operation. */
  run(): Work<R>;
  /** Answers with an error instead. */
  refuse(error: RpcError): R;
}

/** Handles one request under the injected faults that match it, so that no operation has to know about faults. */
export async function withFaults<R>(
  { faults, injector, syncTracking, device: { queue } }: Simulator,
  { session, rpc }: FaultTarget,
  handler: Handler<R>,
): Promise<Answer<R>> {
  const match = { rpc, user: session.user };
  const delay = faults.trigger('delay', match);
  if (delay) await delayRequest(delay, session, delay.effect.ms);
  const hang = session.hasEnded() ? undefined : faults.trigger('hang', match);
  if (hang) await delayRequest(hang, session);
  const race = session.hasEnded() ? undefined : faults.trigger('race', match);
  if (race) {
    const { event, parameters, by } = race.effect;
    race.note = await injector.inject(event, parameters, by).then(
      ({ summary }) => summary,
      (error: unknown) => {
        // A refused event does not use up the fault, and the note says why. Only an `in-use` message is
        // quoted, since others may contain a password.
        faults.refund(race);
        const isLocked = error instanceof RpcError && error.tag === 'in-use';
        // A commit locks twice, so an event that has just fired is often refused at once.
        const refused = race.hits > 0 ? 'has fired, but a repeat was refused' : 'was refused';
        return `${event} ${refused}${isLocked ? `: ${error.message}` : '; inject it to see why'}`;
      },
    );
  }
  if (session.hasEnded()) return undefined;

  const disconnect = faults.trigger('disconnect', match)?.effect;
  if (disconnect) {
    if (disconnect.when === 'after') await queue.run(syncTracking.withReplyLost(handler.run()));
    session.drop();
    return undefined;
  }
  const error = faults.trigger('error', match)?.effect;
  const refusal =
    error &&
    new RpcError(error.tag, error.message ?? `${rpc} fails because of an injected fault`, {
      appTag: error.appTag,
      info: infoFor(error.tag, rpc),
    });
  const truncated = faults.trigger('truncate', match) !== undefined;
  if (refusal) return { reply: handler.refuse(refusal), truncated };
  return {
    reply: await queue.run(truncated ? syncTracking.withReplyLost(handler.run()) : handler.run()),
    truncated,
  };
}

/** Waits until the time is up, the fault is cleared, or the session ends. */
async function delayRequest(
  { waiting }: Fault,
  session: TargetSession,
  milliseconds?: number,
): Promise<void> {
  const timer = new Timer();
  let release = (): void => undefined;
  await new Promise<void>((resolve) => {
    waiting.add((release = () => resolve()));
    session.ended.addEventListener('abort', release);
    if (milliseconds !== undefined) timer.set(milliseconds, release);
  });
  timer.clear();
  waiting.delete(release);
  session.ended.removeEventListener('abort', release);
}

/** RFC 6241 appendix A makes some error-info mandatory, and clients rely on it. */
function infoFor(tag: ErrorTag, rpc: string): ErrorInfo {
  if (tag === 'lock-denied') return { 'session-id': '0' };
  if (tag.endsWith('-attribute')) return { 'bad-attribute': 'operation', 'bad-element': rpc };
  if (tag === 'unknown-namespace') return { 'bad-element': rpc, 'bad-namespace': '' };
  return tag.endsWith('-element') ? { 'bad-element': rpc } : {};
}
