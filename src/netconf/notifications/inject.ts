import { randomInt } from 'node:crypto';
import { UserError } from '../../common/errors.js';
import { printable } from '../../common/wording.js';
import { atOnce, type Work } from '../../common/work.js';
import { type NotificationInstance, readNotification } from '../../data/files/notification-file.js';
import { generateMessage } from '../../data/generate/message.js';
import { Random } from '../../data/generate/random.js';
import { firstEntries } from '../../data/generate/trial-config.js';
import { resolvePath } from '../../data/indexes/search.js';
import { refuseUnknown } from '../../data/named-parameters.js';
import { RpcError, throwIfAny } from '../../data/rpc-error.js';
import { openMessage } from '../../data/tree/accessible-tree.js';
import type { Cursor } from '../../data/tree/cursor.js';
import { openDetached } from '../../data/tree/detached-message.js';
import { validateMessage } from '../../data/validate/message.js';
import type { EventOutcome, EventSpec } from '../../simulator/events/event.js';
import { formatPath, nameOf } from '../../yang/instance-path.js';
import {
  type ContainerNode,
  isInner,
  lineageOf,
  nonPlainDescendantsOf,
  schemaPathOf,
} from '../../yang/nodes.js';
import { SUBSCRIBED_NOTIFICATIONS, YANG_PUSH } from './dynamic/modules.js';
import type { Subscriber } from './stream-position.js';
import { DEFAULT_STREAM, type EventStreams } from './stream.js';

export const NOTIFICATION_EVENT: EventSpec = {
  name: 'notification',
  description: 'the device sends a notification of its modules',
  parameters: {
    file: 'the notification, in XML or JSON (default: one is made up)',
    content: 'the same, given in place',
    stream: `the event stream (default: ${DEFAULT_STREAM})`,
    name: 'which notification to make up (default: any)',
    seed: 'the same seed makes up the same notification',
  },
};

/** Their notifications are about one subscription, and are in no event stream. */
const SUBSCRIPTION_MODULES = ['nc-notifications', SUBSCRIBED_NOTIFICATIONS, YANG_PUSH];
const BASE_MODULES = ['ietf-netconf-notifications', 'ietf-yang-library'];
/** How many of the possible parents of a nested notification are looked at. */
const MOST_PARENTS = 50;

/** Validates a notification against what `author` sees of the device, and publishes it. */
export function* injectNotification(
  { device, author }: Subscriber,
  streams: EventStreams,
  parameters: ReadonlyMap<string, string>,
): Work<EventOutcome> {
  const streamName = parameters.get('stream') ?? DEFAULT_STREAM;
  const stream = streams.get(streamName) ?? refuseUnknown('stream', streamName, streams.names);
  const root = device.readerFor(author).operational();
  const isGiven = parameters.has('file') || parameters.has('content');
  const seed = parameters.get('seed') ?? String(randomInt(1_000_000));
  const { path, node, content } = isGiven
    ? yield* given(root, parameters)
    : madeUp(root, parameters.get('name'), new Random(seed));
  streams.publish({ time: Date.now(), open: (schema) => openDetached(schema, path, node, content) }, stream);
  const sent = formatPath([...path, { schema: node, keys: [] }]);
  return { summary: `sent ${sent} on the stream ${stream.name}${isGiven ? '' : `; seed=${seed}`}` };
}

function* given(root: Cursor, parameters: ReadonlyMap<string, string>): Work<NotificationInstance> {
  const text = parameters.get('content');
  if (text === undefined) {
    throw new RpcError('invalid-value', 'the lab opens no file for a client; send its text as content');
  }
  if (parameters.has('name') || parameters.has('seed')) {
    throw new RpcError(
      'invalid-value',
      'name and seed are for a notification that is made up, without a file',
    );
  }
  try {
    if (text.trim() === '') throw new UserError('is empty');
    return yield* checked(root, yield* readNotification(text, root.view.schema));
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const file = printable(parameters.get('file') ?? 'content');
    if (!(error instanceof RpcError)) throw new RpcError('invalid-value', `${file}: ${error.message}`);
    const { line } = error.details;
    throw new RpcError(error.tag, `${file}${line === undefined ? '' : `:${line}`}: ${error.describe()}`);
  }
}

function* checked(root: Cursor, instance: NotificationInstance): Work<NotificationInstance> {
  const { path, node, content } = instance;
  if (SUBSCRIPTION_MODULES.includes(node.module.name)) {
    throw new RpcError('invalid-value', `${node.name} is about a subscription, so only the server sends it`);
  }
  const parent = resolvePath(root, path);
  if (!parent) {
    throw new RpcError('data-missing', `${nameOf(path)} does not exist, so it cannot send ${node.name}`, {
      path,
    });
  }
  throwIfAny(yield* validateMessage(node, openMessage(parent, node, content)));
  return instance;
}

/** Tries the notifications that fit `name`, from a random one on, until one is valid. */
function madeUp(root: Cursor, name: string | undefined, random: Random): NotificationInstance {
  const nodes = candidates(root, name);
  let refusal =
    'these modules define no notification; give your own with --yang, or name one such as netconf-capability-change';
  const start = random.below(nodes.length);
  for (const node of [...nodes.slice(start), ...nodes.slice(0, start)]) {
    const parents = parentsOf(node, root);
    if (parents.length === 0) {
      refusal = `${node.name} needs an instance of ${schemaPathOf(node.parent)}, and the device has none`;
      continue;
    }
    const parent = random.pick(parents);
    const message = generateMessage(parent, node, random);
    const [error] = atOnce(validateMessage(node, message));
    if (!error) return { path: parent.path, node, content: message.branch };
    refusal = `no valid ${node.name} could be made up, so give one in a file: ${error.describe()}`;
  }
  throw new RpcError('operation-failed', refusal);
}

function candidates({ schema: root }: Cursor, name: string | undefined): ContainerNode[] {
  const all = [root, ...nonPlainDescendantsOf(root)]
    .flatMap((node) => (isInner(node) && !node.hasPlainContent ? node.content.notifications : []))
    .filter(({ module }) => !SUBSCRIPTION_MODULES.includes(module.name));
  if (name === undefined) return all.filter(({ module }) => !BASE_MODULES.includes(module.name));
  const named = all.filter((node) => [node.name, `${node.module.name}:${node.name}`].includes(name));
  return named.length > 0
    ? named
    : refuseUnknown('notification', name, [...new Set(all.map((node) => node.name))]);
}

function parentsOf(node: ContainerNode, root: Cursor): readonly Cursor[] {
  return lineageOf(node.parent).reduce<readonly Cursor[]>(
    (parents, step) =>
      parents
        .flatMap((parent) => (step.kind === 'list' ? firstEntries(parent, step) : parent.instances(step)))
        .slice(0, MOST_PARENTS),
    [root],
  );
}
