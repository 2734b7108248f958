// Runs the fuzzers for longer than `npm test` does, and on new inputs. SEED and RUNS repeat a run.
import { spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { fileURLToPath } from 'node:url';

const { SEED = String(randomInt(2 ** 31)), RUNS = '50' } = process.env;
const files = process.argv.length > 2 ? process.argv.slice(2) : ['test/fuzz/*.test.ts'];
const ava = fileURLToPath(new URL('cli.mjs', import.meta.resolve('ava')));

process.stderr.write(`SEED=${SEED} RUNS=${RUNS}\n`);
const { status } = spawnSync(process.execPath, [ava, '--timeout', '24h', ...files], {
  stdio: 'inherit',
  env: { ...process.env, SEED, RUNS },
});
process.exitCode = status ?? 2;
