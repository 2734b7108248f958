import { fileWith } from '../support/files.js';
import { keptAlive } from '../support/kept-alive.js';
import { serve } from '../support/lab.js';
import { USERS_FILE } from './access.js';
import { Violation } from './model.js';

/** A `serve` process, and those that follow it on the same state. */
export class Server {
  /** Resolves once the current process is ready. */
  process;
  kills = 0;

  /** `whileDown` gets the state folder between a kill and the next start. */
  constructor(
    private t,
    private whileDown?,
  ) {
    this.process = this.start();
  }

  killAndRestart() {
    return (this.process = this.process.then(async (old) => {
      await this.kill(old);
      this.kills++;
      this.whileDown?.(old.state);
      return this.start(old.state);
    }));
  }

  async stop() {
    await this.kill(await this.process);
  }

  private async kill(served) {
    served.isKilled = true;
    await served.kill('SIGKILL');
    if (served.stderr !== '') throw new Violation(`the server logged an error: ${served.stderr}`);
  }

  private async start(state?) {
    const protocols = ['--nmda', '--nacm', '--users', fileWith('users.yaml', USERS_FILE)];
    const served = await serve(this.t, { state, args: ['--json', '--log-level', 'error', ...protocols] });
    return Object.assign(served, { http: keptAlive(this.t, served), isKilled: false });
  }
}
