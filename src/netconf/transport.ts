/** The secure transport layer of RFC 6241 section 1.2, as bytes. */
export interface Transport {
  /** Ends when the peer has nothing more to send. It may still be reading. */
  readonly input: AsyncIterable<Buffer>;
  /** Settles when the peer is gone. */
  readonly closed: Promise<void>;
  /** Settles when the peer can take more, or is gone. */
  write(data: Buffer): Promise<void>;
  /** Closes once all that was written has been sent. A `complaint` is for a person at the other end. */
  close(complaint?: string): void;
  /** Breaks the connection, as a network fault would. */
  drop(): void;
}
