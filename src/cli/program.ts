import { Command, CommanderError } from 'commander';
import { UserErrors } from '../common/errors.js';
import { packageVersion } from '../common/package-files.js';
import { Refusal } from '../http/control/client.js';
import { addClone } from './clone.js';
import { addController } from './controller.js';
import { addDrillCommands } from './drill.js';
import { messageOf } from './error-message.js';
import { addEventAndFaultCommands } from './events-and-faults.js';
import { addInspectCommands } from './inspect.js';
import { addLimitOption } from './limit-option.js';
import { addNedCommands } from './ned.js';
import { dropFalseSwitches } from './options.js';
import { ANSWER_IS_NO, COULD_NOT_RUN } from './exit-status.js';
import { complain, examples, printJson } from './output.js';
import { addReplay } from './replay.js';
import { addServe } from './serve.js';
import { addShow } from './show.js';
import { addSwitchCommands } from './switch.js';
import { addValidate } from './validate.js';

function createProgram(): Command {
  const program = new Command('vts-sim')
    .description(
      'A NETCONF device that stands in for Cisco VTS, with events and faults that put an NSO out of sync with it.',
    )
    .version(packageVersion())
    .exitOverride()
    .configureOutput({ outputError: (text) => complain(text.replace(/^error: /, '').trim()) })
    .addHelpText('after', examples('vts-sim serve', 'vts-sim inject site-created', 'vts-sim status'));
  addServe(program);
  addEventAndFaultCommands(program);
  addInspectCommands(program);
  addShow(program);
  addSwitchCommands(program);
  addValidate(program);
  addController(program);
  addDrillCommands(program);
  addNedCommands(program);
  addClone(program);
  addReplay(program);
  addLimitOption(program);
  dropFalseSwitches(program);
  return program;
}

function report(error: unknown, wantsJson: boolean): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : COULD_NOT_RUN;
  const message = messageOf(error);
  for (const line of error instanceof UserErrors ? error.messages : [message]) complain(line);
  if (wantsJson) {
    printJson(error instanceof Refusal ? error.report : { error: { tag: 'operation-failed', message } });
  }
  return error instanceof Refusal && error.status === 409 ? ANSWER_IS_NO : COULD_NOT_RUN;
}

/** Runs the command in `process.argv`. */
export async function runProgram(): Promise<void> {
  const program = createProgram();
  // With --json an error is also printed as JSON, except by `serve`: programs read its first line of output as
  // the ready event.
  let wantsJson = false;
  program.hook(
    'preAction',
    (_, command) => void (wantsJson = command.opts().json === true && command.name() !== 'serve'),
  );

  // A closed pipe or a full disk behind our output is no reason to stop serving, or to print a stack trace.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
  /**
   * Reports an error and exits as soon as the output is written. A normal exit would close the database, and
   * that writes to a file which must stay untouched after a failure.
   */
  function fail(error: unknown): void {
    const status = report(error, wantsJson);
    process.stdout.write('', () => process.stderr.write('', () => process.exit(status)));
  }

  process.on('uncaughtException', fail);
  await program.parseAsync().catch(fail);
}
