import { listing, quote } from '../../common/wording.js';
import { RpcError } from '../../data/rpc-error.js';
import type { Cursor } from '../../data/tree/cursor.js';
import { attribute, textElement } from '../../xml/writer.js';
import type { OperationSchema } from '../../yang/nodes.js';
import { DatastoreSubscription } from '../notifications/dynamic/datastore-subscription.js';
import { readInput, refuseParameter, textIn } from '../notifications/dynamic/input.js';
import {
  SUBSCRIBED_NOTIFICATIONS,
  SUBSCRIBED_NOTIFICATIONS_NAMESPACE,
  YANG_PUSH,
} from '../notifications/dynamic/modules.js';
import { OnChangeSubscription } from '../notifications/dynamic/on-change.js';
import { PeriodicSubscription } from '../notifications/dynamic/periodic.js';
import { refusal } from '../notifications/dynamic/refusal.js';
import { StreamSubscription } from '../notifications/dynamic/stream-subscription.js';
import type { DynamicSubscription } from '../notifications/dynamic/subscription.js';
import { readTerms } from '../notifications/dynamic/terms.js';
import type { Operation, Request } from '../operation.js';
import { OK, type Reply } from '../reply.js';

type Handler = (request: Request, input: Cursor) => Reply;

const HANDLERS: ReadonlyMap<string, Handler> = new Map([
  [`${SUBSCRIBED_NOTIFICATIONS}:establish-subscription`, establish],
  [`${SUBSCRIBED_NOTIFICATIONS}:modify-subscription`, modify],
  [`${SUBSCRIBED_NOTIFICATIONS}:delete-subscription`, remove],
  [`${SUBSCRIBED_NOTIFICATIONS}:kill-subscription`, kill],
  [`${YANG_PUSH}:resync-subscription`, resync],
]);

/** The operations of RFC 8639 and RFC 8641. Undefined for any other rpc. */
export function subscriptionOperation({ input }: OperationSchema): Operation | undefined {
  const handler = HANDLERS.get(input.memberName);
  return (
    handler && {
      name: input.name,
      namespace: input.module.namespace,
      parameters: 'from the modules',
      run(request) {
        const { element, device, author } = request;
        return handler(request, readInput(element, input, device.readerFor(author).datastore('intended')));
      },
    }
  );
}

function establish(request: Request, input: Cursor): Reply {
  const { session, server } = request;
  // RFC 8640 section 3.
  if (session.isSubscribed) {
    throw new RpcError('operation-not-supported', 'this session has a subscription from create-subscription');
  }
  const subscription = server.subscriptions.add((id) => create(id, request, input));
  session.atEndOfReply(() => session.notify(subscription.notifications()));
  const revision = subscription instanceof StreamSubscription ? subscription.revisedStartTime : undefined;
  const namespace = attribute('xmlns', SUBSCRIBED_NOTIFICATIONS_NAMESPACE);
  return [
    textElement('id', String(subscription.id), namespace),
    revision ? textElement('replay-start-time-revision', revision.toISOString(), namespace) : '',
  ];
}

function create(
  id: number,
  { element, device, author, server }: Request,
  input: Cursor,
): DynamicSubscription {
  const { datastore, periodic, onChange, replayStartTime, ...terms } = readTerms(input, element, device);
  const subscriber = { device, author };
  if (!datastore) {
    const name = textIn(input, 'stream') ?? '';
    const stream =
      server.streams.get(name) ??
      refuseParameter('stream', `${quote(name)} does not exist, only ${listing(server.streams.names)}`);
    return new StreamSubscription(id, subscriber, terms, stream, replayStartTime);
  }
  if (periodic) {
    return new PeriodicSubscription(id, subscriber, terms, datastore, periodic, () => server.state(author));
  }
  if (onChange) return new OnChangeSubscription(id, subscriber, terms, datastore, onChange);
  throw new RpcError('missing-element', 'a subscription to a datastore needs periodic or on-change', {
    info: { 'bad-element': 'update-trigger' },
  });
}

/** What the request does not mention stays as it is (RFC 8641 section 4.4.2). */
function modify(request: Request, input: Cursor): Reply {
  const subscription = ownSubscription(request, input, 'no-such-subscription');
  const { datastore, periodic, onChange, filter, stopTime } = readTerms(
    input,
    request.element,
    request.device,
  );
  const current = subscription instanceof DatastoreSubscription ? subscription.datastore : undefined;
  if (datastore !== current) {
    refuseParameter(
      'id',
      `${subscription.id} is a subscription to ${current ?? 'a stream'}, which cannot be changed`,
    );
  }
  if (periodic && subscription instanceof PeriodicSubscription) subscription.reschedule(periodic);
  else if (onChange && subscription instanceof OnChangeSubscription) {
    subscription.trigger = { ...subscription.trigger, dampeningPeriod: onChange.dampeningPeriod };
  } else if (periodic ?? onChange) {
    refuseParameter(periodic ? 'periodic' : 'on-change', 'is not what the subscription was established with');
  }
  const { terms } = subscription;
  subscription.modify({ filter: filter ?? terms.filter, stopTime: stopTime ?? terms.stopTime });
  return OK;
}

function remove(request: Request, input: Cursor): Reply {
  ownSubscription(request, input, 'no-such-subscription').delete();
  return OK;
}

function kill({ server }: Request, input: Cursor): Reply {
  const id = Number(textIn(input, 'id'));
  const subscription = server.subscriptions.active.find((each) => each.id === id);
  if (!subscription) throw refusal('no-such-subscription', `there is no subscription ${id}`);
  subscription.terminate('no-such-subscription');
  return OK;
}

function resync(request: Request, input: Cursor): Reply {
  const subscription = ownSubscription(request, input, 'no-such-subscription-resync');
  if (!(subscription instanceof OnChangeSubscription)) {
    throw refusal('on-change-sync-unsupported', `subscription ${subscription.id} is not on-change`);
  }
  subscription.resync();
  return OK;
}

function ownSubscription(
  { server, session }: Request,
  input: Cursor,
  reason: 'no-such-subscription' | 'no-such-subscription-resync',
): DynamicSubscription {
  const id = Number(textIn(input, 'id'));
  const subscription = server.subscriptions.ofSession(session.id).find((each) => each.id === id);
  if (subscription) return subscription;
  throw refusal(reason, `this session has no subscription ${id}`);
}
