import { getOrCreate } from '../common/collections.js';
import { descend, textAt, trimSpace } from '../xml/element.js';
import { treeOf } from './trace/outline.js';
import type { Exchange, Moment, Session } from './trace/sessions.js';

/** A request to send, or the end of a session. */
export interface Step {
  readonly session: Session;
  readonly exchange?: Exchange;
}

const LOCK_ERRORS = ['lock-denied', 'in-use'];
/** The operations that no other session's lock can block. */
const NEVER_BLOCKED = /^(?:get(?:-config|-data|-schema)?|validate|create-subscription|close-session)$/;

/**
 * The steps of all sessions, in the order in which the device answered them. That is nearer to the order in
 * which it did them than the order of the requests, which a client may send far ahead.
 */
export function stepsOf(sessions: readonly Session[]): Step[] {
  const compare = (a: Moment, b: Moment): number => a.time - b.time || (a.time === 0 ? a.line - b.line : 0);
  const timed = sessions.flatMap((session) => {
    let done: Moment = { time: 0, line: 0 };
    const at = (asked: Moment, answered: Moment, step: Step): { asked: Moment; done: Moment; step: Step } => {
      if (compare(answered, done) > 0) done = answered;
      return { asked, done, step };
    };
    const steps = session.exchanges.map((exchange) =>
      at(exchange.location, exchange.reply?.moment ?? exchange.location, { session, exchange }),
    );
    return session.closed ? [...steps, at(session.closed, session.closed, { session })] : steps;
  });
  timed.sort((a, b) => compare(a.done, b.done) || compare(a.asked, b.asked));
  return withEnds(timed.map(({ step }) => step));
}

/**
 * Adds the ends that the trace does not mark. A session lasts until it is last heard from or named, and then
 * for as long as locks go on blocking the others, since those may be its locks.
 */
function withEnds(steps: readonly Step[]): Step[] {
  const lastSeen = new Map<Session, number>();
  const byId = new Map<string | undefined, Session>();
  for (const [index, { session, exchange }] of steps.entries()) {
    byId.set(session.id, session);
    lastSeen.set(session, index);
    for (const id of exchange ? sessionsNamedIn(exchange) : []) {
      const named = byId.get(id);
      if (named) lastSeen.set(named, index);
    }
  }
  // For each step, the last of the blocked requests that follow it before one gets through.
  const blockedUntil = new Map<number, number | undefined>();
  let until: number | undefined;
  for (const [index, { exchange }] of [...steps.entries()].reverse()) {
    blockedUntil.set(index, until);
    if (!exchange || NEVER_BLOCKED.test(exchange.operation?.name ?? '')) continue;
    if (isBlocked(exchange)) until ??= index;
    else if (exchange.reply?.isError === false) until = undefined;
  }
  const ends = new Map<number, Step[]>();
  for (const [session, index] of lastSeen) {
    if (!session.closed) getOrCreate(ends, blockedUntil.get(index) ?? index, () => []).push({ session });
  }
  return steps.flatMap((step, index) => [step, ...(ends.get(index) ?? [])]);
}

function isBlocked({ reply }: Exchange): boolean {
  return (
    reply?.isError === true && LOCK_ERRORS.includes(textAt(treeOf(reply.text), 'rpc-error/error-tag') ?? '')
  );
}

function sessionsNamedIn({ operation, request, reply }: Exchange): string[] {
  return [
    ...(operation?.name === 'kill-session' ? descend(treeOf(request), 'kill-session/session-id') : []),
    ...(reply?.isError ? descend(treeOf(reply.text), 'rpc-error/error-info/session-id') : []),
  ].map(({ content }) => trimSpace(content));
}
