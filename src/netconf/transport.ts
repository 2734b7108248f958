/** The secure transport layer of RFC 6241 section 1.2, as bytes. */
export interface Transport {
  /** Ends when the peer has nothing more to send. It may still be reading. */
  readonly input: AsyncIterable<Buffer>;
  /** Settles when the peer is gone. */
  readonly closed: Promise<void>;
  /** Settles when the peer can take more, or is gone. */
  write(data: Buffer): Promise<void>;
  /** Closes once all that was written has been sent. An `explanation` is shown to the user of the client. */
  close(explanation?: string): void;
  /** Breaks the connection, as a network failure would. */
  drop(): void;
}
