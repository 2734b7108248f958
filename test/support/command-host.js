// Runs many vts-sim commands in one process, because loading the program costs far more than most commands.
// Its argument is the program. Each message is a command line, and each answer is its status and output.
import { pathToFileURL } from 'node:url';

/** How long the sockets and timers of a command that calls `process.exit` get to end by themselves. */
const GRACE_MILLISECONDS = 200;

const program = process.argv[2];
const environment = { ...process.env };
const die = () => process.kill(process.pid, 'SIGKILL');
let runs = 0;
let result;
let exiting;

for (const name of ['stdout', 'stderr']) {
  process[name].setMaxListeners(0).write = (text, done) => {
    if (result && !exiting) result[name] += text;
    done?.();
    return true;
  };
}

function answer(isLast) {
  clearTimeout(exiting);
  process.channel.ref();
  process.send({ status: process.exitCode, ...result, isLast }, () => isLast && die());
  result = exiting = undefined;
}

process.exit = (status = process.exitCode) => {
  result.status ??= status;
  exiting ??= setTimeout(answer, GRACE_MILLISECONDS, true).unref();
};
// As in a process of its own, a command ends when it has nothing left to wait for.
process.on('beforeExit', () => result && answer(false));
process.setMaxListeners(0).on('disconnect', die);

process.on('message', ({ args, env }) => {
  result = { stdout: '', stderr: '' };
  process.argv = [process.execPath, program, ...args];
  process.env = { ...environment, ...env };
  process.exitCode = 0;
  process.removeAllListeners('uncaughtException').channel.unref();
  // A new query makes Node run the entry point again, and keep the modules that it imports.
  void import(`${pathToFileURL(program)}?${runs++}`);
});
