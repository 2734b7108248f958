// A child process that keeps sending a small request. The parent's first message is the login. Each message
// from the parent is answered with the longest round trip since the previous one.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { GET_TRANSACTION_ID } from '../support/client.js';
import { request, Session } from './session.js';

/** Long enough to leave the processor to the server. A stall is underrated by this much at most. */
const PAUSE_MS = 5;

process.on('disconnect', () => process.exit());
const [login] = await once(process, 'message');
const session = await Session.open({ teardown: (step) => process.on('exit', step) }, login);
const probe = request(GET_TRANSACTION_ID);
let isAsked = true;
process.on('message', () => (isAsked = true));

for (let longest = 0; ; await sleep(PAUSE_MS)) {
  const { ms, replies } = await session.exchange(probe);
  assert.match(`${replies[0]}`, />\d+-\d+-\d+<\/transaction-id>/);
  longest = Math.max(longest, ms);
  if (isAsked) {
    process.send(longest);
    [isAsked, longest] = [false, 0];
  }
}
