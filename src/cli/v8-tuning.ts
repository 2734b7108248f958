import { setFlagsFromString } from 'node:v8';

// These are the command's own. The library leaves the flags of its host program alone.

/** Other versions of Node count calls instead, and complain of this flag. */
const HAS_INTERRUPT_BUDGET = process.versions.node.startsWith('20.');

/**
 * Compiling modules runs once, and keeps most of what it allocates. Optimizing that code, and growing the young
 * generation for it, would add half to its CPU time and its memory.
 */
export function tuneForLoading(): void {
  setFlagsFromString('--semi-space-growth-factor=1');
  if (HAS_INTERRUPT_BUDGET) setFlagsFromString('--interrupt-budget=2000000');
}

export function tuneForServing(): void {
  // A large commit would spend its first half on collections, while the young generation doubles step by step.
  setFlagsFromString('--semi-space-growth-factor=16');
  // V8's default.
  if (HAS_INTERRUPT_BUDGET) setFlagsFromString(`--interrupt-budget=${132 * 1024}`);
  // The first large commit runs while V8 is still optimizing the code. Less inlining lets V8 finish sooner.
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=200');
}
