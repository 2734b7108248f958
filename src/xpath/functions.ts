import { characterCount } from '../common/characters.js';
import type { Signature } from './ast.js';
import { xpathBudget } from './budget.js';
import type { XPathNode } from './node.js';
import { atomToNumber, type Value } from './values.js';

/** The context and the arguments of one call, each converted as the function asks for it. */
export interface Call<N> {
  readonly position: number;
  readonly size: number;
  readonly argumentCount: number;
  /** An argument that was left out is the context node. */
  nodes(index: number): readonly N[];
  string(index: number): string;
  number(index: number): number;
  boolean(index: number): boolean;
  stringValue(node: N): string;
}

interface CoreFunction extends Signature {
  run<N extends XPathNode<N>>(call: Call<N>): Value<N>;
}

/** XPath 1.0 section 4. A YANG data tree has no IDs, languages or prefixes of its own. */
export const CORE_FUNCTIONS: ReadonlyMap<string, CoreFunction> = new Map(
  Object.entries<CoreFunction>({
    last: { arity: [0, 0], run: (call) => call.size },
    position: { arity: [0, 0], run: (call) => call.position },
    count: { arity: [1, 1], takesNodeSet: true, run: (call) => call.nodes(0).length },
    id: { arity: [1, 1], givesNodeSet: true, run: () => [] },
    'local-name': { arity: [0, 1], takesNodeSet: true, run: (call) => call.nodes(0)[0]?.localName ?? '' },
    name: { arity: [0, 1], takesNodeSet: true, run: (call) => call.nodes(0)[0]?.localName ?? '' },
    'namespace-uri': { arity: [0, 1], takesNodeSet: true, run: (call) => call.nodes(0)[0]?.namespace ?? '' },
    string: { arity: [0, 1], run: (call) => call.string(0) },
    concat: {
      arity: [2, Infinity],
      run: (call) => Array.from({ length: call.argumentCount }, (_, index) => call.string(index)).join(''),
    },
    'starts-with': { arity: [2, 2], run: (call) => call.string(0).startsWith(call.string(1)) },
    contains: { arity: [2, 2], run: (call) => call.string(0).includes(call.string(1)) },
    'substring-before': { arity: [2, 2], run: (call) => splitAt(call.string(0), call.string(1))[0] },
    'substring-after': { arity: [2, 2], run: (call) => splitAt(call.string(0), call.string(1))[1] },
    substring: { arity: [2, 3], run: substring },
    'string-length': { arity: [0, 1], run: (call) => characterCount(call.string(0)) },
    'normalize-space': {
      arity: [0, 1],
      run: (call) =>
        chargePerCharacter(call.string(0))
          .match(/[^ \t\r\n]+/g)
          ?.join(' ') ?? '',
    },
    translate: { arity: [3, 3], run: translate },
    boolean: { arity: [1, 1], run: (call) => call.boolean(0) },
    not: { arity: [1, 1], run: (call) => !call.boolean(0) },
    true: { arity: [0, 0], run: () => true },
    false: { arity: [0, 0], run: () => false },
    lang: { arity: [1, 1], run: () => false },
    number: { arity: [0, 1], run: (call) => call.number(0) },
    sum: {
      arity: [1, 1],
      takesNodeSet: true,
      run: (call) => call.nodes(0).reduce((sum, node) => sum + atomToNumber(call.stringValue(node)), 0),
    },
    floor: { arity: [1, 1], run: (call) => Math.floor(call.number(0)) },
    ceiling: { arity: [1, 1], run: (call) => Math.ceil(call.number(0)) },
    round: { arity: [1, 1], run: (call) => Math.round(call.number(0)) },
  }),
);

function splitAt(text: string, separator: string): [before: string, after: string] {
  const at = text.indexOf(separator);
  return at < 0 ? ['', ''] : [text.slice(0, at), text.slice(at + separator.length)];
}

function substring<N>(call: Call<N>): string {
  const first = Math.round(call.number(1));
  const end = call.argumentCount > 2 ? first + Math.round(call.number(2)) : Infinity;
  return Array.from(chargePerCharacter(call.string(0)))
    .filter((_, index) => index + 1 >= first && index + 1 < end)
    .join('');
}

function translate<N>(call: Call<N>): string {
  const to = Array.from(chargePerCharacter(call.string(2)));
  const pairs = Array.from(
    chargePerCharacter(call.string(1)),
    (from, index) => [from, to[index] ?? ''] as const,
  );
  // The first occurrence of a character counts.
  const replacements = new Map(pairs.reverse());
  return Array.from(chargePerCharacter(call.string(0)), (each) => replacements.get(each) ?? each).join('');
}

/** Charges the XPath budget one step a character, for functions that work character by character. */
function chargePerCharacter(text: string): string {
  xpathBudget.spend(text.length);
  return text;
}
