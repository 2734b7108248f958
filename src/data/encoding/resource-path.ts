import { didYouMean, quote } from '../../common/wording.js';
import type { InstancePath, PathStep } from '../../yang/instance-path.js';
import { childrenOf, type DataNode, keyLeavesOf, type SchemaNode } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import { describeRejection } from '../../yang/secrets/mask.js';
import { splitPrefix } from '../../yang/source/statement.js';
import { Rejection } from '../../yang/types/type.js';
import { hasNote, textOf } from '../../yang/types/value.js';
import { RpcError } from '../rpc-error.js';

// The resource paths of RFC 8040 section 3.5.3, such as `/module:top/list=key1,key2/leaf`.

/** Secrets are not masked. The root is the empty string. */
export function formatResourcePath(path: InstancePath): string {
  const steps = path.map(({ schema, keys }) => {
    const values = keys.map((key) => encodeKey(textOf(key)));
    return `/${schema.memberName}${values.length > 0 ? '=' : ''}${values.join()}`;
  });
  return steps.join('');
}

/** `encodeURIComponent` leaves a few of the reserved characters of RFC 3986 as they are. */
function encodeKey(text: string): string {
  return encodeURIComponent(text).replace(
    /[!'()*]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

/**
 * Reads a path that starts at `base`, and gives it from the root. The last step may be a list without its keys.
 * @throws RpcError `unknown-element` for a node that the schema lacks, and otherwise `invalid-value`.
 */
export function parseResourcePath(text: string, schema: Schema, base: InstancePath = []): InstancePath {
  if (!/^(?:\/|$)/.test(text)) throw new RpcError('invalid-value', 'a resource path starts with a slash');
  const path: PathStep[] = [...base];
  for (const segment of text === '/' ? [] : text.split('/').slice(1)) {
    const last = path.at(-1);
    if (last?.schema.kind === 'list' && last.keys.length === 0) refuseKeys(path);
    const [name = '', ...rest] = segment.split('=');
    const node = childNamed(last?.schema ?? schema.root, percentDecode(name, quote(name)), path);
    const whole = [...path, { schema: node, keys: [] }];
    path.push({ schema: node, keys: rest.length > 0 ? parseKeys(rest.join('='), node, whole, schema) : [] });
  }
  return path;
}

/** The child with an `api-identifier`, which names the module at the top and wherever that changes. */
export function childNamed(parent: SchemaNode, identifier: string, path: InstancePath = []): DataNode {
  const [prefix, name] = splitPrefix(identifier);
  const children = childrenOf(parent).filter(({ isHidden }) => !isHidden);
  const namesakes = children.filter((each) => each.name === name);
  const child = namesakes.find(({ module }) => module.name === (prefix || parent.module?.name));
  if (child) return child;
  const names = children.map((each) => each.name);
  const hint =
    namesakes.length > 0
      ? `; write ${namesakes.map(({ memberName }) => memberName).join(' or ')}`
      : didYouMean(name, names);
  const where = parent.kind === 'root' ? 'at the top level' : `in ${parent.name}`;
  throw new RpcError('unknown-element', `there is no ${quote(identifier)} ${where}${hint}`, { path });
}

function parseKeys(text: string, node: DataNode, path: InstancePath, { modules }: Schema): string[] {
  const leaves = keyLeavesOf(node);
  const texts = text.split(',');
  if (texts.length !== leaves.length) refuseKeys(path);
  return leaves.map((leaf, index) => {
    const key = percentDecode(texts[index] ?? '', `a key of ${node.name}`);
    // A key in a URL is canonical, so `010` names a union's string and not its number.
    const isStored = !hasNote(key) && !leaf.type.hasPrefixes;
    const value = leaf.type.parse(key, { ...modules.jsonContext(leaf.module), isStored });
    if (!(value instanceof Rejection)) return value;
    throw new RpcError('invalid-value', describeRejection(leaf, key, value), { path });
  });
}

/** For a path that ends in a node with too few or too many keys. */
export function refuseKeys(path: InstancePath): never {
  const node = path.at(-1)?.schema;
  const keys = node ? keyLeavesOf(node).map((leaf) => (leaf === node ? 'value' : leaf.name)) : [];
  const message =
    keys.length > 0
      ? `name an entry as ${node?.name}=${keys.join().toUpperCase()}`
      : `${node?.name} has no keys`;
  throw new RpcError('invalid-value', message, { path });
}

/** `subject` is what an error calls the text, which may be a secret. */
export function percentDecode(text: string, subject: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw new RpcError('invalid-value', `${subject} is not properly percent-encoded`);
  }
}
