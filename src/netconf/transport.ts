import type { UserError } from '../common/errors.js';

/** The secure transport layer of RFC 6241 section 1.2, as bytes. */
export interface Transport {
  /** Ends when the peer has nothing more to send. It may still be reading. */
  readonly input: AsyncIterable<Buffer>;
  /** Settles when the peer is gone, or with an error if it has broken the transport's rules. */
  readonly closed: Promise<UserError | undefined>;
  /** Gives `listener` all bytes as they arrive, also those that are never read from `input`. */
  watchInput(listener: (bytes: Buffer) => void): void;
  /** Settles when the peer can take more, or is gone. */
  write(data: Buffer): Promise<void>;
  /** Closes once all that was written has been sent. An `explanation` is shown to the user of the client. */
  close(status: 'ok' | 'error', explanation?: string): void;
  /** Breaks the connection, as a network failure would. */
  drop(): void;
}
