import { createContext, Script } from 'node:vm';
import fc from 'fast-check';
import { UserError } from '../../src/common/errors.js';
import { runs } from './random-edits.js';

/** Thousands of times what an input takes. It only turns a hang into a failure that shows the input. */
const WATCHDOG_MILLISECONDS = 60_000;
/** Shrinking would run the property many times over, and the failure may be a hang. */
const ON_FAILURE = { endOnFailure: true, includeErrorInReport: true };
const call = new Script('task()');
const context = createContext({});

/**
 * Checks a property on generated inputs. It gives true for an input that got all the way through, and at
 * least one in `oneIn` must, or the fuzzer would be testing only the first refusal.
 */
export function fuzz(t, count, inputs, property, oneIn = 20) {
  const settings = runs(count);
  let accepted = 0;
  const check = (input) => {
    context.task = () => property(input);
    if (call.runInContext(context, { timeout: WATCHDOG_MILLISECONDS })) accepted++;
  };
  fc.assert(fc.property(inputs, check), { ...settings, ...ON_FAILURE });
  checkAccepted(t, accepted, settings.numRuns, oneIn);
}

/** As `fuzz`, for a property that waits for a server. */
export async function fuzzServer(t, count, inputs, property, oneIn = 20) {
  const settings = runs(count);
  let accepted = 0;
  const check = async (input) => {
    if (await property(input)) accepted++;
  };
  await fc.assert(fc.asyncProperty(inputs, check), {
    ...settings,
    ...ON_FAILURE,
    timeout: WATCHDOG_MILLISECONDS,
  });
  checkAccepted(t, accepted, settings.numRuns, oneIn);
}

function checkAccepted(t, accepted, all, oneIn) {
  const summary = `${accepted} of ${all} inputs were accepted`;
  if (process.env.RUNS) t.log(summary);
  t.true(accepted >= all / oneIn, summary);
}

/** The result, or undefined if the product refuses in its own way. Any other error is a fault. */
export function unlessRefused(task, refusals = [UserError]) {
  try {
    return task();
  } catch (error) {
    if (refusals.some((kind) => error instanceof kind)) return undefined;
    throw error;
  }
}

export const oneOf = (words) => fc.constantFrom(...(typeof words === 'string' ? words.split(' ') : words));

/** A template whose parts are arbitraries. */
export const text = (strings, ...parts) =>
  fc.tuple(...parts).map((values) => String.raw({ raw: strings }, ...values));

export const several = (part, maxLength, separator = '') =>
  fc.array(part, { maxLength }).map((parts) => parts.join(separator));

const AWKWARD = [
  ...'\0\t\n\r "\'\\%&<>[](){}/:;,=*-.0é\u0085\u2028\ufeff\uffff🙂',
  ...'\ud800 __proto__ constructor -1 1e999 99999999999999999999999'.split(' '),
];

/** Valid inputs with a few changes. A part may be repeated thousands of times, to find work that is not linear. */
export function mutated(valid, dictionary = []) {
  const word = oneOf([...AWKWARD, ...dictionary, ...dictionary]);
  const change = fc.record({
    kind: oneOf('insert insert replace delete copy repeat flood cut'),
    at: fc.noBias(fc.nat()),
    from: fc.noBias(fc.nat()),
    length: fc.integer({ min: 1, max: 24 }),
    times: oneOf([2, 3, 40, 300, 5000]),
    word,
  });
  return fc
    .tuple(valid, fc.array(change, { minLength: 1, maxLength: 3 }))
    .map(([input, changes]) => changes.reduce(mutate, input));
}

function mutate(input, { kind, at, from, length, times, word }) {
  const start = at % (input.length + 1);
  const [before, part, after] = [
    input.slice(0, start),
    input.substr(start, length),
    input.slice(start + length),
  ];
  const middle = {
    insert: () => word + part,
    replace: () => word,
    delete: () => '',
    copy: () => input.substr(from % (input.length + 1), 4 * length) + part,
    repeat: () => part.repeat(times),
    flood: () => word.repeat(times) + part,
  }[kind];
  return middle ? before + middle() + after : before;
}

/** Places to cut at, for `cut`. */
export const cuts = fc.array(fc.noBias(fc.nat()), { maxLength: 30, size: 'max' });

export function cut(bytes, places) {
  const ends = [...places.map((place) => place % (bytes.length + 1)).sort((a, b) => a - b), bytes.length];
  return ends.map((end, index) => bytes.subarray(ends[index - 1] ?? 0, end));
}
