#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { causeOf, UserError } from '../common/errors.js';
import { packageVersion } from '../common/package-files.js';
import { Refusal } from '../http/control-client.js';
import { addControlCommands } from './control.js';
import { dropFalseSwitches } from './options.js';
import { ANSWER_IS_NO, complain, COULD_NOT_RUN, examples, printJson } from './output.js';
import { addServe } from './serve.js';
import { addValidate } from './validate.js';

const program = new Command('vts-sim')
  .description(
    'A NETCONF device that stands in for Cisco VTS, and the levers to put an NSO out of sync with it.',
  )
  .version(packageVersion())
  .exitOverride()
  .configureOutput({ outputError: (text) => complain(text.replace(/^error: /, '').trim()) })
  .addHelpText('after', examples('vts-sim serve', 'vts-sim inject site-created', 'vts-sim status'));
addServe(program);
addControlCommands(program);
addValidate(program);
dropFalseSwitches(program);

let wantsJson = false;
program.hook('preAction', (_, command) => void (wantsJson = command.opts().json === true));

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : COULD_NOT_RUN;
  complain(error instanceof UserError ? error.message : `internal error: ${causeOf(error)}`);
  if (!(error instanceof Refusal)) return COULD_NOT_RUN;
  if (wantsJson) printJson(error.report);
  return error.status === 409 ? ANSWER_IS_NO : COULD_NOT_RUN;
}

// A closed pipe or a full disk behind our output is no reason to stop serving, or to print a stack trace.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
process.on('uncaughtException', (error) => process.exit(report(error)));

await program.parseAsync().catch((error: unknown) => (process.exitCode = report(error)));
