// The NETCONF steps. Each gives its time in ms, and checks its answer once the clock has stopped.
import assert from 'node:assert/strict';
import { editConfig, getConfig, lock, unlock } from '../support/client.js';
import { median } from '../support/statistics.js';
import { request, type Session } from './session.js';
import { idOf, PORT_PREFIX, UNUSED, type Workload } from './workloads.js';

const BUDGET_MS = 15_000;
export const MANY = 201;

/** The median of the times that `step` gives. A slow step is run fewer times. */
export async function medianOf(runs, step) {
  const times = [];
  const deadline = performance.now() + BUDGET_MS;
  do times.push(await step(times.length));
  while (times.length < runs && performance.now() < deadline);
  return median(times);
}

export function countIn(reply, text) {
  let count = 0;
  for (let at = reply.indexOf(text); at >= 0; at = reply.indexOf(text, at + 1)) count++;
  return count;
}

const assertOk = (reply) => assert(/<ok\s*\/>/.test(reply), `refused: ${reply.subarray(0, 1000)}`);

/** Sends no `<validate>`: the commit validates anyway, and netconfd 2.13 commits nothing after a `<validate>`. */
export async function commit(session: Session, config) {
  const operations = [lock('candidate'), editConfig('candidate', config), '<commit/>', unlock('candidate')];
  const { ms, replies } = await session.exchange(...operations.map(request));
  replies.forEach(assertOk);
  return ms;
}

export async function read(session: Session, selection) {
  const filter = `<filter type="subtree">${selection}</filter>`;
  const { ms, replies } = await session.exchange(request(getConfig('running', filter)));
  return { ms, reply: replies[0] };
}

/** The steps on one workload, which keep track of what the server must hold. */
export class Steps {
  private name = `${PORT_PREFIX}0`;
  private renamings = 0;

  constructor(
    public session: Session,
    private workload: Workload,
  ) {}

  bulkCommit() {
    return commit(this.session, this.workload.config());
  }

  oneLeafCommit() {
    this.name = `${PORT_PREFIX}renamed-${++this.renamings}`;
    return commit(this.session, this.workload.firstPort(`<name>${this.name}</name>`));
  }

  readOne() {
    return this.readPorts(this.workload.firstPort(), 1);
  }

  readAll() {
    return this.readPorts(this.workload.all, this.workload.ports);
  }

  /** A server must not win by skipping validation. */
  async refuseDanglingReference() {
    const edit = this.workload.firstPort(`<network-id>${idOf(UNUSED, 0)}</network-id>`);
    const operations = [editConfig('candidate', edit), '<commit/>', '<discard-changes/>'];
    const { replies } = await this.session.exchange(...operations.map(request));
    assertOk(replies.pop());
    assert(replies.join('').includes('rpc-error'), 'a dangling leafref was committed');
  }

  async measure() {
    const figures = {
      bulkCommitMs: await this.bulkCommit(),
      oneLeafCommitMs: await medianOf(MANY, () => this.oneLeafCommit()),
      readOneMs: await medianOf(MANY, () => this.readOne()),
      // Each read follows a change, so that a cached reply would not do.
      readAllMs: await medianOf(5, () => this.oneLeafCommit().then(() => this.readAll())),
    };
    await this.refuseDanglingReference();
    return figures;
  }

  private async readPorts(selection, expected) {
    const { ms, reply } = await read(this.session, selection);
    assert.equal(countIn(reply, `<name>${PORT_PREFIX}`), expected, 'a read has the wrong number of ports');
    assert(reply.includes(`<name>${this.name}</name>`), 'a read lacks the latest commit');
    return ms;
  }
}
