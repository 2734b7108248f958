import { getOrCreate } from '../../common/collections.js';
import { XmlSyntaxError } from '../../xml/reader.js';
import { type DataNode, type InnerNode, isSequence, isTyped, keyLeavesOf } from '../../yang/nodes.js';
import { holdsMask } from '../../yang/secrets/mask.js';
import { parseAnydata } from '../encoding/anydata.js';
import { type Dialect, findChild } from '../encoding/dialect.js';
import type { JsonNode } from '../encoding/json-syntax.js';
import { RpcError } from '../rpc-error.js';
import type { CliStatement, CliStyle, Word } from './cli-syntax.js';

type JsonMember = [name: string, value: JsonNode];

/** NSO's CLI text as the JSON that it stands for. The schema tells which words are names, keys and values. */
export function cliAsJson(
  statements: readonly CliStatement[],
  style: CliStyle,
  schema: InnerNode,
  dialect: Dialect,
): JsonNode {
  const top = new ObjectDraft(schema, 1);
  const reader = new StatementReader(style, dialect);
  for (const statement of statements) reader.read(statement, top);
  return top.json;
}

/** A JSON object that several statements may add to, since each `set` command repeats its whole path. */
class ObjectDraft {
  readonly json: JsonNode & { kind: 'object' };
  private readonly members = new Map<string, JsonMember>();
  private readonly inner = new Map<string, ObjectDraft>();

  constructor(
    readonly schema: InnerNode,
    line: number,
  ) {
    this.json = { kind: 'object', members: [], line };
  }

  open(node: InnerNode & DataNode, keys: readonly Word[], line: number): ObjectDraft {
    const create = (): ObjectDraft => {
      const draft = new ObjectDraft(node, line);
      const leaves = keyLeavesOf(node);
      for (const [index, key] of keys.entries()) draft.add(leaves[index] ?? node, scalar(key, line));
      this.add(node, draft.json);
      return draft;
    };
    // Entries whose keys are masked look alike, but must not be merged into one.
    const isMasked = keyLeavesOf(node).some((leaf, index) => holdsMask(leaf, keys[index]?.text ?? ''));
    if (node.kind === 'list' && (node.keys.length === 0 || isMasked)) return create();
    return getOrCreate(this.inner, JSON.stringify([node.slot, ...keys.map(({ text }) => text)]), create);
  }

  add(node: DataNode, value: JsonNode): void {
    if (!isSequence(node)) return void this.json.members.push([nameOf(node), value]);
    const [, array] = this.member(nameOf(node), { kind: 'array', items: [], line: value.line });
    if (array.kind === 'array') array.items.push(value);
  }

  /** Like `add`, but a later value of a leaf replaces an earlier one, as it does in the CLI. */
  set(node: DataNode, value: JsonNode): void {
    if (isSequence(node)) this.add(node, value);
    else this.member(nameOf(node), value)[1] = value;
  }

  member(name: string, first: JsonNode): JsonMember {
    return getOrCreate(this.members, name, () => {
      const member: JsonMember = [name, first];
      this.json.members.push(member);
      return member;
    });
  }

  /** Marks this object or one of its leaves, with the annotation that NSO's JSON has. */
  deactivate(leaf: DataNode | undefined, line: number): void {
    const members: JsonMember[] = [['inactive', { kind: 'literal', text: 'true', line }]];
    this.member(`@${leaf ? nameOf(leaf) : ''}`, { kind: 'object', members, line });
  }
}

class StatementReader {
  constructor(
    private readonly style: CliStyle,
    private readonly dialect: Dialect,
  ) {}

  read({ words: given, children, line, isInactive }: CliStatement, start: ObjectDraft): void {
    const words = given.toReversed();
    const isNegated = this.style === 'c-style' && words.length > 1 && given[0]?.text === 'no';
    if (isNegated) words.pop();
    let draft = start;
    let leaf: DataNode | undefined;
    for (let word = words.pop(); word; word = words.pop()) {
      // A line may set several leaves, but a further word is more often the rest of a value, or follows a lost ";".
      const node = findChild(draft.schema, word.text, this.dialect);
      if (leaf && (!node || this.style === 'braces')) {
        const remedy = this.style === 'braces' ? 'end it with ";", and put' : 'put';
        fail(`there is more after the value of ${leaf.name}; ${remedy} a value with spaces in quotes`, line);
      }
      // The JSON reader reports an unknown name, with its path and a suggestion.
      if (!node) return void draft.member(word.text, { kind: 'null', text: '', line });
      if (node.kind === 'container' || node.kind === 'list') {
        const keys = keyLeavesOf(node).map(
          ({ name }) => words.pop() ?? fail(`an entry of ${node.name} lacks its key ${name}`, line),
        );
        [draft, leaf] = [draft.open(node, keys, line), undefined];
        continue;
      }
      leaf = node;
      // `deactivate` names a leaf that an earlier command has set.
      if (isInactive && this.style === 'set') break;
      if (isNegated && words.length === 0 && isBoolean(node)) {
        return draft.set(node, { kind: 'literal', text: 'false', line });
      }
      for (const value of valuesOf(node, words, line)) {
        if (this.style === 'set') draft.set(node, value);
        else draft.add(node, value);
      }
    }
    if (isNegated) fail('"no" is read only before a boolean leaf', line);
    if (leaf && children.length > 0) fail(`${leaf.name} holds a value, not other nodes`, line);
    if (isInactive) draft.deactivate(leaf, line);
    for (const child of children) this.read(child, draft);
  }
}

/** Takes the value of a leaf, or the values of a leaf-list, off the end of `words`. */
function valuesOf(node: DataNode, words: Word[], line: number): JsonNode[] {
  const types = isTyped(node) ? node.type.members().map(({ builtIn }) => builtIn) : [];
  const isFlag = node.kind === 'leaf' && types.every((type) => type === 'empty');
  const first = isFlag ? undefined : words.pop();
  if (!first) {
    if (types.includes('empty')) return [{ kind: 'null', text: '', line }];
    if (isBoolean(node)) return [{ kind: 'literal', text: 'true', line }];
    return fail(`${node.name} lacks its value`, line);
  }
  if (node.kind === 'anydata') return [anydata(node, first, line)];
  if (node.kind !== 'leaf-list' || !isMark(first, '[')) return [scalar(first, line)];
  const values: JsonNode[] = [];
  for (;;) {
    const word = words.pop() ?? fail(`the values of ${node.name} must end with a space and "]"`, line);
    if (isMark(word, ']')) return values;
    values.push(scalar(word, line));
  }
}

/** NSO's CLI has no form for an anydata. Ours is its XML in quotes. */
function anydata({ name }: DataNode, { text }: Word, line: number): JsonNode {
  try {
    return { kind: 'object', members: [], element: parseAnydata(text), line };
  } catch (error) {
    if (!(error instanceof XmlSyntaxError)) throw error;
    return fail(`${name} must hold well-formed XML: ${error.message}`, line);
  }
}

function scalar({ text, isQuoted }: Word, line: number): JsonNode {
  return isQuoted ? { kind: 'string', text, line, isTyped: true } : { kind: 'string', text, line };
}

const nameOf = ({ module, name }: DataNode): string => `${module.name}:${name}`;
const isMark = ({ text, isQuoted }: Word, mark: string): boolean => text === mark && !isQuoted;
const isBoolean = (node: DataNode): boolean => node.kind === 'leaf' && node.type.builtIn === 'boolean';

function fail(message: string, line: number): never {
  throw new RpcError('malformed-message', message, { line });
}
