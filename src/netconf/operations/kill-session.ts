import type { Operation } from '../operation.js';
import { OK } from '../reply.js';

/** RFC 6241 section 7.9. */
export const killSession: Operation = {
  name: 'kill-session',
  parameters: ['session-id'],
  run({ parameters, session, server }) {
    parameters.required('session-id');
    const id = parameters.positiveInteger('session-id') ?? 0;
    const fail = (message: string): never => parameters.fail('invalid-value', 'session-id', message);
    if (id === session.id) fail('a session cannot kill itself; use close-session');
    if (!server.killSession(id, session.id)) fail(`there is no session ${id}`);
    return OK;
  },
};
