import { createRequire } from 'node:module';
import type * as Yaml from 'yaml';
import { limits } from '../../common/limits.js';
import { RpcError } from '../rpc-error.js';
import type { JsonNode } from './json-syntax.js';

/** The library words these for programmers. */
const MESSAGES: Partial<Record<Yaml.ErrorCode, string>> = {
  MULTIPLE_DOCS: 'a second document begins here, and a file can hold only one',
  TAB_AS_INDENT: 'this line is indented with a tab; use spaces',
};

/** Reads YAML as the JSON that it stands for. Scalars stay text, so that `no` and `010` are left to their types. */
export function parseYaml(text: string): JsonNode {
  const yaml = createRequire(import.meta.url)('yaml') as typeof Yaml;
  const lineCounter = new yaml.LineCounter();
  const fail = (message: string, offset = 0): never => {
    throw new RpcError('malformed-message', `not valid YAML: ${message}`, {
      line: lineCounter.linePos(offset).line,
    });
  };
  // Repeated keys are found later, and faster, with the other faults of the data.
  const document = yaml.parseDocument(text, {
    schema: 'failsafe',
    lineCounter,
    prettyErrors: false,
    uniqueKeys: false,
  });
  // A tab upsets the lines before it too, and those faults are only its consequences.
  const error = document.errors.find(({ code }) => code === 'TAB_AS_INDENT') ?? document.errors[0];
  if (error) fail(MESSAGES[error.code] ?? error.message, error.pos[0]);

  let aliased = 0;
  const convert = (
    node: unknown,
    depth: number,
    isAliased: boolean,
    start = yaml.isNode(node) ? node.range?.[0] : 0,
  ): JsonNode => {
    const { line } = lineCounter.linePos(start ?? 0);
    if (depth > limits.nesting || (isAliased && ++aliased > limits['yaml-values'])) {
      fail('it nests or expands too far', start);
    }
    if (yaml.isAlias(node)) {
      return convert(
        node.resolve(document) ?? fail(`there is no anchor ${node.source}`, start),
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
        return [String(key.value), convert(value, depth + 1, isAliased, key.range?.[0])];
      });
      return { kind: 'object', line, members };
    }
    const scalar = yaml.isScalar(node) ? node : undefined;
    const value = typeof scalar?.value === 'string' ? scalar.value : '';
    const isNull = (scalar?.type ?? 'PLAIN') === 'PLAIN' && ['', '~', 'null'].includes(value);
    return { kind: isNull ? 'null' : 'string', line, text: value };
  };
  return convert(document.contents, 0, false);
}
