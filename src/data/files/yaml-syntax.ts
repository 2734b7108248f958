import { createRequire } from 'node:module';
import type * as Yaml from 'yaml';
import { isStackOverflow } from '../../common/errors.js';
import { limits, pastLimit } from '../../common/limits.js';
import type { JsonNode } from '../encoding/json-syntax.js';
import { RpcError } from '../rpc-error.js';
import { NO_BREAK_SPACE } from './pasted-text.js';

const TOO_DEEP = 'it is nested more than %s deep';
const TOKENS_OF_A_VALUE = 8;
/** Plainer wording for some of the `yaml` package's messages. */
const MESSAGES: Partial<Record<Yaml.ErrorCode, string>> = {
  MULTIPLE_DOCS: 'a second document begins here, and a file can hold only one',
  TAB_AS_INDENT: 'this line is indented with a tab; use spaces',
};
/** What comes along when YAML is copied from a page. The parser would blame something else, or take it for text. */
const PASTING_MISTAKES: readonly (readonly [pattern: RegExp, cause: string])[] = [
  [/^ *(?:```|~~~)/gm, 'this line is a Markdown fence; remove it, and keep only what is between the fences'],
  [/^[ -]*(?:\w[\w:.-]*: *)?\u00a0/gm, NO_BREAK_SPACE],
];

/** Reads YAML as the JSON that it stands for. Scalars stay text, so that `no` and `010` are left to their types. */
export function parseYaml(text: string): JsonNode {
  const yaml = createRequire(import.meta.url)('yaml') as typeof Yaml;
  const lineCounter = new yaml.LineCounter();
  const fail = (message: string, offset = 0): never => {
    throw new RpcError('malformed-message', `not valid YAML: ${message}`, {
      line: lineCounter.linePos(offset).line,
    });
  };
  let tokens = 0;
  const count = (more: number): void => {
    if ((tokens += more) <= limits['yaml-tokens']) return;
    throw new RpcError('too-big', pastLimit('yaml-tokens', 'the YAML has or expands to more than %s tokens'));
  };
  // Parsing needs about a hundred times the text's size in memory, so count tokens with the lexer first. A
  // short text skips this, since a character makes at most two tokens.
  if (2 * text.length > limits['yaml-tokens']) {
    for (const lexer = new yaml.Lexer().lex(text); !lexer.next().done;) count(1);
  }
  let document: Yaml.Document;
  try {
    // Duplicate keys are reported later, with the other errors in the data, which is faster.
    document = yaml.parseDocument(text, {
      schema: 'failsafe',
      lineCounter,
      prettyErrors: false,
      uniqueKeys: false,
    });
  } catch (error) {
    if (!isStackOverflow(error)) throw error;
    return fail(pastLimit('nesting', TOO_DEEP), text.length);
  }
  for (const [pattern, cause] of PASTING_MISTAKES) {
    const found = [...text.matchAll(pattern)].map(({ index, 0: start }) => index + start.length - 1);
    const at = firstOutsideText(yaml, document, found);
    if (at !== undefined) fail(cause, at);
  }
  // A tab also causes errors on earlier lines, so report the tab first.
  const error = document.errors.find(({ code }) => code === 'TAB_AS_INDENT') ?? document.errors[0];
  if (error?.code === 'RESOURCE_EXHAUSTION') fail(pastLimit('nesting', TOO_DEEP), error.pos[0]);
  if (error) fail(MESSAGES[error.code] ?? error.message, error.pos[0]);

  // Aliases are resolved here, because the `yaml` package searches the whole document for each one.
  const anchors = new Map<string, Yaml.Node>();
  const targets = new Map<Yaml.Alias, Yaml.Node | undefined>();
  const noteAnchor = (node: unknown): void => {
    if (yaml.isNode(node) && node.anchor !== undefined) anchors.set(node.anchor, node);
  };
  const convert = (
    node: unknown,
    depth: number,
    isAliased: boolean,
    start = yaml.isNode(node) ? node.range?.[0] : 0,
  ): JsonNode => {
    const { line } = lineCounter.linePos(start ?? 0);
    if (depth > limits.nesting) fail(pastLimit('nesting', TOO_DEEP), start);
    if (isAliased) count(TOKENS_OF_A_VALUE);
    else noteAnchor(node);
    if (yaml.isAlias(node)) {
      if (!isAliased) targets.set(node, anchors.get(node.source));
      return convert(
        targets.get(node) ??
          fail('there is no anchor for this alias; put a value that starts with * in quotes', start),
        depth + 1,
        true,
        start,
      );
    }
    if (yaml.isSeq(node)) {
      return { kind: 'array', line, items: node.items.map((item) => convert(item, depth + 1, isAliased)) };
    }
    if (yaml.isMap(node)) {
      const members = node.items.map(({ key, value }): [string, JsonNode] => {
        if (!yaml.isScalar(key)) return fail('a key must be a name', start);
        if (!isAliased) noteAnchor(key);
        return [String(key.value), convert(value, depth + 1, isAliased, key.range?.[0])];
      });
      return { kind: 'object', line, members };
    }
    const scalar = yaml.isScalar(node) ? node : undefined;
    const value = typeof scalar?.value === 'string' ? scalar.value : '';
    const isNull = (scalar?.type ?? 'PLAIN') === 'PLAIN' && ['', '~', 'null'].includes(value);
    return {
      kind: isNull ? 'null' : 'string',
      line,
      text: value,
      isTyped: (scalar?.type ?? 'PLAIN') !== 'PLAIN',
    };
  };
  return convert(document.contents, 0, false);
}

/** The first of these offsets that is not inside a quoted or block scalar, where any character may stand. */
function firstOutsideText(
  yaml: typeof Yaml,
  document: Yaml.Document,
  offsets: readonly number[],
): number | undefined {
  if (offsets.length === 0 || document.errors.some(({ code }) => code === 'RESOURCE_EXHAUSTION')) {
    return undefined;
  }
  let next = 0;
  yaml.visit(document, {
    Scalar(_, { type, range }) {
      const [start = 0, end = 0] = type === 'PLAIN' ? [] : (range ?? []);
      while ((offsets[next] ?? Infinity) >= start && (offsets[next] ?? Infinity) < end) next++;
    },
  });
  return offsets[next];
}
