// Runs many vts-sim commands in one process, because loading the program costs far more than most commands.
// Its argument is the program. Each message is a command line, and each answer is its status and output.
import { pathToFileURL } from 'node:url';

const program = process.argv[2];
const environment = { ...process.env };
let runs = 0;
let result;

for (const name of ['stdout', 'stderr']) {
  process[name].setMaxListeners(0).write = (text, done) => {
    result[name] += text;
    done?.();
    return true;
  };
}
process.exit = (status) => void (process.exitCode = status);
process.setMaxListeners(0).on('disconnect', () => process.kill(process.pid, 'SIGKILL'));

process.on('message', async ({ args, env }) => {
  result = { stdout: '', stderr: '' };
  process.argv = [process.execPath, program, ...args];
  process.env = { ...environment, ...env };
  process.exitCode = 0;
  // A new query makes Node run the entry point again, and keep the modules that it imports.
  await import(`${pathToFileURL(program)}?${runs++}`);
  process.send({ ...result, status: process.exitCode });
});
