#!/usr/bin/env node
// Node opens many files at once to load a program, and prints a stack trace if it cannot. So this file imports as
// little as it can, and loads the rest where it can catch that.
import { messageOf } from './error-message.js';
import { COULD_NOT_RUN } from './exit-status.js';

try {
  const { runProgram } = await import('./program.js');
  await runProgram();
} catch (error) {
  process.stderr.write(`vts-sim: ${messageOf(error)}\n`, () => process.exit(COULD_NOT_RUN));
}
