import { Budget } from '../../common/budget.js';
import { getOrCreate } from '../../common/collections.js';
import { xpathBudget } from '../../xpath/budget.js';
import type { Term } from './pattern-syntax.js';

/** Throws a `LimitError` if the text takes too much work. */
export type Matcher = (text: string) => boolean;

/**
 * Matches without backtracking, by a deterministic automaton whose states are sets of partial derivatives: what
 * remains of the pattern after the text so far. States are built on first use, which counts against the
 * `pattern-steps` limit. After that, a character costs one table look-up.
 */
export function automatonOf(term: Term): Matcher {
  let start = UNKNOWN;
  let startGeneration = -1;
  return (text) => {
    if (startGeneration !== generation) {
      start = stateOf([rest(term, 0, DONE)]);
      startGeneration = generation;
    }
    let state = start;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      const next = code < ASCII ? (asciiMoves[state * ASCII + code] ?? UNKNOWN) : UNKNOWN;
      if (next === UNKNOWN) return explore(state, text, index);
      state = next;
    }
    return accepting[state] === 1;
  };
}

/** A partial derivative: `term` without its first `done` parts or repetitions, followed by `after`. */
interface Rest {
  readonly id: number;
  readonly term: Term | undefined;
  readonly done: number;
  readonly after: Rest | undefined;
  readonly isNullable: boolean;
}

const DONE: Rest = { id: 0, term: undefined, done: 0, after: undefined, isNullable: true };
const UNKNOWN = 0;
const ASCII = 128;
const MOST_STATES = 2 ** 14;
const MOST_KEPT = 200_000;
/** A step here allocates and looks up objects, so it counts as several XPath steps. */
const XPATH_STEPS_EACH = 10;

const patternBudget = new Budget('pattern-steps', 'takes more than %s steps to match');

// All patterns share these tables, so that their size is bounded. When full, they are emptied and `generation`
// goes up.
const asciiMoves = new Uint16Array(MOST_STATES * ASCII);
const otherMoves = new Map<number, number>();
const accepting = new Uint8Array(MOST_STATES);
const states: (readonly Rest[])[] = [[]];
const stateNumbers = new Map<string, number>();
const rests = new Map<string, Rest>();
let kept = 0;
let generation = 0;
let lastId = 0;

/** Continues a match from `offset`, building the states and transitions that are not in the tables yet. */
function explore(from: number, text: string, offset: number): boolean {
  return patternBudget.run(() => {
    let state = from;
    for (let index = offset; index < text.length && states[state]?.length; index++) {
      const code = text.codePointAt(index) ?? 0;
      if (code > 0xffff) index++;
      const known =
        code < ASCII ? asciiMoves[state * ASCII + code] : otherMoves.get(code * MOST_STATES + state);
      state = known === undefined || known === UNKNOWN ? move(state, code) : known;
    }
    return accepting[state] === 1;
  });
}

function move(from: number, code: number): number {
  const before = generation;
  const to = stateOf(derive(states[from] ?? [], String.fromCodePoint(code)));
  if (generation !== before) return to;
  if (code < ASCII) asciiMoves[from * ASCII + code] = to;
  else otherMoves.set(code * MOST_STATES + from, to);
  return to;
}

function stateOf(members: Rest[]): number {
  if (states.length === MOST_STATES || kept + rests.size + otherMoves.size > MOST_KEPT) clearTables();
  const key = members.map(({ id }) => id).sort((a, b) => a - b);
  return getOrCreate(stateNumbers, key.join(), () => {
    kept += members.length;
    accepting[states.length] = Number(members.some(({ isNullable }) => isNullable));
    return states.push(members) - 1;
  });
}

function clearTables(): void {
  generation++;
  asciiMoves.fill(UNKNOWN, 0, states.length * ASCII);
  for (const table of [otherMoves, stateNumbers, rests]) table.clear();
  states.length = 1;
  kept = 0;
}

/** All that can be left of `members` once they have matched one character. */
function derive(members: readonly Rest[], character: string): Rest[] {
  const found = new Set<Rest>();
  const enter = (term: Term, done: number, after: Rest): void => {
    patternBudget.spend(1);
    xpathBudget.spend(XPATH_STEPS_EACH);
    switch (term.kind) {
      case 'set':
        if (term.has(character)) found.add(after);
        break;
      case 'choice':
        for (const branch of term.terms) enter(branch, 0, after);
        break;
      case 'sequence':
        for (let index = done, part; (part = term.terms[index++]);) {
          enter(part, 0, index < term.terms.length ? rest(term, index, after) : after);
          if (!part.isNullable) break;
        }
        break;
      case 'repeat': {
        // With no upper bound, all counts above the lower bound are equivalent, which keeps the states finite.
        const rounds = term.most === Infinity ? Math.min(done + 1, term.least) : done + 1;
        if (rounds <= term.most) enter(term.body, 0, rounds < term.most ? rest(term, rounds, after) : after);
      }
    }
  };
  const seen = new Set(members);
  for (const { term, done, after } of seen) {
    if (!term || !after) continue;
    enter(term, done, after);
    if (canEnd(term, done)) seen.add(after);
  }
  return [...found];
}

function rest(term: Term, done: number, after: Rest): Rest {
  return getOrCreate(rests, `${term.id} ${done} ${after.id}`, () => ({
    id: ++lastId,
    term,
    done,
    after,
    isNullable: after.isNullable && canEnd(term, done),
  }));
}

function canEnd(term: Term, done: number): boolean {
  if (term.kind === 'repeat') return done >= term.least;
  return term.kind === 'sequence' ? done >= term.needed : term.isNullable;
}
