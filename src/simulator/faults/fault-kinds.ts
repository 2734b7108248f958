export interface FaultKind {
  readonly description: string;
  /** The description of each parameter, by name. */
  readonly parameters: Readonly<Record<string, string>>;
}

const COUNT = { count: 'how many times (default: until it is cleared)' };
const BY_USER = { user: 'only for this user', ...COUNT };

/** The parameters that choose which requests a fault applies to. */
const MATCH = { rpc: 'only for this operation, such as commit', ...BY_USER };

export const FAULT_KINDS = {
  delay: {
    description: 'a request waits before it is handled',
    parameters: { ms: 'how long (default: 1000)', ...MATCH },
  },
  hang: { description: 'a request waits until the fault is cleared', parameters: MATCH },
  error: {
    description: 'a request is refused, and has no effect',
    parameters: {
      tag: 'the error-tag (default: operation-failed)',
      message: 'the error-message',
      'app-tag': 'the error-app-tag',
      ...MATCH,
    },
  },
  disconnect: {
    description: 'the connection breaks, with no reply',
    parameters: { when: 'before (default) or after the operation takes effect', ...MATCH },
  },
  truncate: {
    description: 'the operation takes effect, but the session ends halfway through its reply',
    parameters: MATCH,
  },
  race: {
    description: 'an event fires just before a request; further parameters go to the event',
    parameters: {
      event: 'the event that fires (default: gui-edit)',
      ...MATCH,
      rpc: 'required: it fires just before this operation; for a commit, choose lock',
    },
  },
  'refuse-connections': { description: 'new connections are reset', parameters: COUNT },
  'refuse-login': { description: 'logins over SSH fail, even the right one', parameters: BY_USER },
  'hold-lock': {
    description: 'a GUI or CLI user locks running, which keeps others from the candidate too',
    parameters: {
      user: 'the GUI user (default: whoever adds the fault)',
      count: 'how many requests the lock refuses (default: until it is cleared)',
    },
  },
} satisfies Record<string, FaultKind>;

export type FaultKindName = keyof typeof FAULT_KINDS;

export const FAULT_NAMES = Object.keys(FAULT_KINDS) as FaultKindName[];
