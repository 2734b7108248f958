type Write = (fields: Readonly<Record<string, unknown>>, message: string) => void;

/** The part of pino that the servers use. What a peer sent goes in the fields, never in the message. */
export interface Log {
  readonly debug: Write;
  readonly info: Write;
  readonly warn: Write;
  readonly error: Write;
}
