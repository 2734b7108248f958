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

/** What goes back: a reply, the first half of one before the session ends, or nothing. */
export type Answer = { readonly reply: Reply; readonly truncated?: boolean } | undefined;

export interface Handler {
  /** Runs the operation. */
  run(): Work<Reply>;
  /** Answers with an error instead. */
  refuse(error: RpcError): Reply;
}

/** Wraps the handling of one request in the faults that are aimed at it. No operation knows of them. */
export async function withFaults(
  { faults, injector, controllers, device: { queue } }: Simulator,
  { session, rpc }: FaultTarget,
  handler: Handler,
): Promise<Answer> {
  const aim = { rpc, user: session.user };
  const delay = faults.trigger('delay', aim);
  if (delay) await holdUp(delay, session, delay.effect.ms);
  const hang = session.hasEnded() ? undefined : faults.trigger('hang', aim);
  if (hang) await holdUp(hang, session);
  const race = session.hasEnded() ? undefined : faults.trigger('race', aim);
  if (race) {
    const { event, parameters, by } = race.effect;
    race.note = await injector.inject(event, parameters, by).then(
      ({ summary }) => summary,
      (error: unknown) => {
        // It stays on, to say why. Other messages are left out, since they may quote a password.
        race.hits--;
        const isHeldOff = error instanceof RpcError && error.tag === 'in-use';
        return `${event} was refused${isHeldOff ? `: ${error.message}` : '; inject it to see why'}`;
      },
    );
  }
  if (session.hasEnded()) return undefined;

  const disconnect = faults.trigger('disconnect', aim)?.effect;
  if (disconnect) {
    if (disconnect.when === 'after') await queue.run(controllers.withReplyLost(handler.run()));
    session.drop();
    return undefined;
  }
  const error = faults.trigger('error', aim)?.effect;
  const refusal =
    error &&
    new RpcError(error.tag, error.message ?? `${rpc} fails because of an injected fault`, {
      appTag: error.appTag,
      info: infoFor(error.tag, rpc),
    });
  const truncated = faults.trigger('truncate', aim) !== undefined;
  if (refusal) return { reply: handler.refuse(refusal), truncated };
  return {
    reply: await queue.run(truncated ? controllers.withReplyLost(handler.run()) : handler.run()),
    truncated,
  };
}

/** Waits until the time is up, the fault is cleared, or the session ends. */
async function holdUp({ waiting }: Fault, session: TargetSession, milliseconds?: number): Promise<void> {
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
