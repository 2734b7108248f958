import { UserError } from '../../common/errors.js';
import { listing } from '../../common/wording.js';
import type { Trainee } from './manual.js';

/** The input and output of `--manual`. */
export interface Terminal {
  tell(lines: readonly string[]): void;
  /** Undefined when the input has ended. */
  ask(prompt: string): Promise<string | undefined>;
}

/** A person who presses Enter after each action, or types `?` to see its commands. */
export function atTerminal(terminal: Terminal): Trainee {
  const ask = async (prompt: string): Promise<string> => {
    const answer = await terminal.ask(prompt);
    if (answer === undefined) {
      throw new UserError('the input has ended, and --manual needs a person to press Enter');
    }
    return answer.trim();
  };
  return {
    async perform({ devices, commands, hidesCommands }) {
      const show = (): void => terminal.tell(['In ncs_cli -J:', ...commands.map((line) => `  ${line}`)]);
      if (!hidesCommands) show();
      else if (devices) terminal.tell([`On ${listing(devices)}.`]);
      const prompt = `Press Enter when you have done it${hidesCommands ? ', or ? to see the commands' : ''}: `;
      while ((await ask(prompt)) !== '') show();
    },
    async retry() {
      await ask('Nothing has reached the simulator. Press Enter when it should have: ');
    },
  };
}
