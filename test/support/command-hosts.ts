import { fork } from 'node:child_process';
import { projectPath } from './files.js';

/** A command may be waiting for a later one, so when none has ended for so long, the next gets a host of its own. */
const STALL_MILLISECONDS = 3000;

/** Runs the commands of `program` in as few processes as it can. `options` are those of `fork`. */
export class CommandHosts {
  idle = [];
  waiting = [];
  running = 0;

  constructor(program, options) {
    this.fork = () => fork(projectPath('test/support/command-host.js'), [program], options);
  }

  /** Gives its status and output. */
  async run(args, env = {}) {
    if (this.running > 0) await new Promise((resolve) => this.wait(resolve));
    else this.running++;
    try {
      return await this.runIn(this.idle.pop() ?? this.fork(), args, env);
    } finally {
      this.running--;
      this.startNext();
    }
  }

  async runIn(host, args, env) {
    for (const handle of [host, host.channel]) handle.ref();
    const answer = await new Promise((resolve) => {
      host.removeAllListeners('disconnect').once('disconnect', () => resolve(undefined));
      host.once('message', resolve).send({ args, env });
    });
    if (!answer) throw new Error(`vts-sim ${args.join(' ')} crashed`);
    const { isLast, ...result } = answer;
    // An idle host must not keep this process alive. It ends when this process does.
    for (const handle of [host, host.channel]) handle?.unref();
    if (!isLast) this.idle.push(host);
    return result;
  }

  wait(start) {
    if (this.waiting.push(start) === 1) this.watchForStall();
  }

  startNext() {
    const start = this.waiting.shift();
    if (start) this.running++;
    start?.();
    this.watchForStall();
  }

  watchForStall() {
    clearTimeout(this.stall);
    if (this.waiting.length > 0) this.stall = setTimeout(() => this.startNext(), STALL_MILLISECONDS);
  }
}
