import type { Client, Connection } from 'ssh2';

type PayloadHandler = (payload: Buffer) => unknown;

interface ConnectionInternals {
  readonly _protocol: {
    /** Takes the packets that come after the first key exchange. */
    _onPayload: PayloadHandler;
    /** ssh2 replaces this handler for the length of each later key exchange. */
    readonly _decipher: { _onPayload: PayloadHandler };
  };
}

const KEXINIT = 20;
/** SSH_MSG_IGNORE, SSH_MSG_UNIMPLEMENTED and SSH_MSG_DEBUG (RFC 4253 section 11). */
const IGNORABLE = new Set([2, 3, 4]);
/** The numbers of the messages about channels (RFC 4250 section 4.1.2). */
const CHANNEL_MESSAGES = { first: 90, last: 127 };
/** ssh2 holds its answers until the exchange ends, so a peer that never ends it must not go on for ever. */
const MOST_CHANNEL_MESSAGES = 10_000;

/**
 * Allows what asyncssh sends in the middle of a later key exchange, and ssh2 would disconnect for:
 *
 * - SSH_MSG_IGNORE, which strict key exchange bans in the first exchange only.
 * - Channel messages, which asyncssh 2.10 does not hold back as RFC 4253 section 7.1 asks. The old keys still
 *   protect them.
 *
 * Call this before the first exchange ends. That one is left as strict as it was. A packet's type is read from
 * its first byte, so compression must be off.
 */
export function allowMessagesWhileRekeying(connection: Connection | Client): void {
  const protocol = (connection as unknown as ConnectionInternals)._protocol;
  const onPayload = protocol._onPayload;
  protocol._onPayload = (payload): unknown => {
    const result = onPayload(payload);
    if (payload[0] === KEXINIT) {
      protocol._decipher._onPayload = whileRekeying(protocol._decipher._onPayload, onPayload);
    }
    return result;
  };
}

function whileRekeying(onKexPayload: PayloadHandler, onPayload: PayloadHandler): PayloadHandler {
  let channelMessages = 0;
  return (payload) => {
    const type = payload[0] ?? 0;
    if (IGNORABLE.has(type)) return undefined;
    const isOfChannel = type >= CHANNEL_MESSAGES.first && type <= CHANNEL_MESSAGES.last;
    return isOfChannel && ++channelMessages <= MOST_CHANNEL_MESSAGES
      ? onPayload(payload)
      : onKexPayload(payload);
  };
}
