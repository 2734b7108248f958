import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpuTimeOf, memoryOf } from '../support/usage.js';

const SAMPLE_MS = 4;

/**
 * Runs a program to its end, and gives its output, time, CPU time and peak memory. No other child may end meanwhile,
 * since the CPU time is that of all children that have ended.
 */
export async function costOf(program, args) {
  const [start, cpuBefore] = [performance.now(), cpuTimeOf(process.pid).children];
  const child = spawn(program, args, { env: { PATH: process.env.PATH }, stdio: ['ignore', 'pipe', 'pipe'] });
  let [stdout, stderr, peakMb] = ['', '', NaN];
  child.stdout.on('data', (data) => (stdout += data));
  child.stderr.on('data', (data) => (stderr += data));
  // The kernel keeps the peak only until the process ends.
  const sampler = setInterval(() => (peakMb = memoryOf(child.pid).peak || peakMb), SAMPLE_MS);
  child.on('exit', () => clearInterval(sampler));
  const [status] = await once(child, 'close').finally(() => clearInterval(sampler));
  if (status !== 0) {
    throw new Error(`${program} ended with ${status}: ${(stderr || stdout).slice(-1000).trim()}`);
  }
  const cpuMs = cpuTimeOf(process.pid).children - cpuBefore;
  return { stdout, ms: performance.now() - start, cpuMs, peakMb };
}
