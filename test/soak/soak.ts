import { setTimeout as sleep } from 'node:timers/promises';
import { Random } from '../../src/data/generate/random.js';
import { editConfig } from '../support/client.js';
import { deviceModel } from '../support/device.js';
import { memoryOf, sizeOfFolder } from '../support/usage.js';
import { ADMIN, loginOf, OPERATOR, rulesHiding } from './access.js';
import { Lost, Refused, Violation } from './model.js';
import { OPERATIONS } from './operations.js';
import { Server } from './server.js';
import { Subscriber } from './subscriber.js';
import { inWest, Tenant } from './tenant.js';
import { Turns } from './turns.js';
import { User } from './user.js';

const WEIGHTED_OPERATIONS = OPERATIONS.flatMap((operation) => Array(operation.share).fill(operation));
/** One operation in so many does not wait for its turn, and so runs into the locks of others. */
const JUMPS_THE_QUEUE = 10;
const SAMPLES = 200;
const STALL_MS = 120_000;

export interface SoakOptions {
  /** It fixes what each session does. How the sessions interleave is up to the machine. */
  seed: string;
  operations: number;
  sessions: number;
  /** The shares of the run at which the server gets `kill -9`. It gets one more at the end. */
  killsAt: number[];
  whileDown?(state: string): void;
  onSample?(sample): void;
}

/** Runs the plan against a `serve` process. It throws a `Violation` if the server departs from the model. */
export const soak = (t, plan: SoakOptions) => new Soak(t, plan).run();

async function outcomeOf(work) {
  try {
    await work();
    return 'done';
  } catch (error) {
    if (error instanceof Refused) return 'refused';
    if (error instanceof Lost) return 'unanswered';
    throw error;
  }
}

class Soak {
  private server;
  private turns = new Turns();
  private counter = new Tenant(0);
  private outcomes = Object.fromEntries(
    OPERATIONS.map(({ name }) => [name, { done: 0, refused: 0, unanswered: 0 }]),
  );
  private faults = {};
  private samples = [];
  private finished = 0;
  private failure;
  private watchdog;

  constructor(
    private t,
    private plan: SoakOptions,
  ) {
    this.server = new Server(t, plan.whileDown);
  }

  async run() {
    const { t, server, counter, faults, plan } = this;
    const { schema } = deviceModel({ nmda: true, nacm: true });
    const subscribers = [ADMIN, OPERATOR].map((login) => new Subscriber(new User(t, server, login), schema));
    const owned = Array.from({ length: plan.sessions }, (_, index) => new Tenant(index + 1));
    const hidden = owned.filter((_, index) => loginOf(index) === ADMIN);
    const contexts = owned.map((tenant, index) => ({
      user: new User(t, server, loginOf(index)),
      tenant,
      hidden: hidden[index % hidden.length],
      subscriber: subscribers.find(({ login }) => login === loginOf(index)),
      random: new Random(`${plan.seed}/${index}`),
      counter,
      faults,
    }));
    const tenants = [counter, ...owned];
    const auditor = new User(t, server);
    await auditor.connect();
    const config = inWest(tenants.map((tenant) => tenant.xml()).join('')) + rulesHiding(hidden);
    await auditor.rpc(editConfig('running', config));
    for (const subscriber of subscribers) await subscriber.start();

    await this.runSessions(contexts);
    for (const subscriber of subscribers) subscriber.throwIfFailed();

    await server.killAndRestart();
    await auditor.connect();
    for (const tenant of tenants) await auditor.check(tenant);
    await server.stop();
    const cutOff = contexts.reduce((sum, { user }) => sum + user.cutOff, 0);
    const explained = (faults.disconnect ?? 0) + (faults.truncate ?? 0);
    if (cutOff > explained) {
      throw new Violation(`${cutOff} sessions were cut off, by only ${explained} faults`);
    }
    const count = Number(counter.expected.value[counter.ids[0]] ?? 0);
    const patches = subscribers.reduce((sum, subscriber) => sum + subscriber.patches, 0);
    const { outcomes, samples } = this;
    return { outcomes, faults, cutOff, kills: server.kills, count, patches, samples };
  }

  private async runSessions(contexts) {
    const { operations, sessions } = this.plan;
    const fail = (error) => {
      this.failure ??= error;
      // Stopping the server ends the requests that the other sessions are waiting on.
      return this.server.stop().catch(() => undefined);
    };
    const stalled = new Promise((resolve) => {
      const stall = () =>
        new Violation(`nothing finished in ${STALL_MS} ms, after ${this.finished} operations`);
      this.watchdog = setTimeout(() => resolve(fail(stall())), STALL_MS);
    });
    const quotaOf = (index) => Math.ceil((operations - index) / sessions);
    const all = contexts.map((context, index) => this.runSession(context, quotaOf(index)).catch(fail));
    await Promise.race([Promise.all(all), stalled]);
    clearTimeout(this.watchdog);
    if (this.failure) throw this.failure;
  }

  private async runSession(context, quota) {
    const { random } = context;
    for (let left = quota; left > 0; left--) {
      await this.recover(context);
      if (this.failure) return;
      const { name, turn, run } = random.pick(WEIGHTED_OPERATIONS);
      const work = () => outcomeOf(() => run(context));
      const waits = random.below(JUMPS_THE_QUEUE) > 0 && turn;
      this.outcomes[name][await (waits ? this.turns.take(turn, work) : work())]++;
      await this.countOperation();
    }
    await this.recover(context);
  }

  /**
   * Logs in again, and settles by a read what the last session left open. The lock on running is not granted
   * until the server has reverted that session's unconfirmed commit.
   */
  private async recover({ user, tenant }) {
    const settle = () => user.withLock('running', () => user.check(tenant));
    for (let isSettled = user.isConnected; !isSettled && !this.failure;) {
      const outcome = await outcomeOf(async () => {
        if (!user.isConnected) await user.connect();
        await this.turns.take('alone', settle);
      });
      isSettled = outcome === 'done';
      if (!isSettled) await sleep(10);
    }
  }

  private async countOperation() {
    const { operations, killsAt, onSample } = this.plan;
    const finished = ++this.finished;
    this.watchdog.refresh();
    if (this.failure) return;
    if (killsAt.some((share) => finished === Math.ceil(share * operations))) {
      await this.server.killAndRestart();
    } else if (finished % Math.ceil(operations / SAMPLES) === 0) {
      const { pid, state, isKilled } = await this.server.process;
      if (isKilled) return;
      const sample = {
        share: finished / operations,
        memoryMb: memoryOf(pid).resident,
        stateMb: sizeOfFolder(state),
      };
      this.samples.push(sample);
      onSample?.(sample);
    }
  }
}
