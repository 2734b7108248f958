import { getOrCreate } from '../../common/collections.js';
import {
  type DataNode,
  distinctDescendantsOf,
  isInner,
  isTyped,
  nonPlainDescendantsOf,
  type RootNode,
  type SchemaNode,
} from '../nodes.js';
import { LeafrefType } from '../types/leafref.js';
import { alternativesOf } from '../types/union.js';

const SECRET_NAME = /pass(?:word|wd|phrase)|secret|(?:private|shared)-?key/i;

const secretNodes = new WeakMap<DataNode, boolean>();

/**
 * Whether the whole value must stay out of reports and logs. Models rarely mark a secret, so the name counts
 * too. A leafref holds a copy of its target's value.
 */
export function isSecret(node: DataNode): boolean {
  if (isInner(node)) return false;
  let known = secretNodes.get(node);
  if (known === undefined) {
    known =
      node.isMarkedSecret ||
      SECRET_NAME.test(node.name) ||
      (isTyped(node) &&
        alternativesOf(node.type).some((type) => type instanceof LeafrefType && isSecret(type.path.target)));
    secretNodes.set(node, known);
  }
  return known;
}

/** Tells secrets by name, for text that cannot be read against a schema because it may be wrong or partial. */
export class SecretNames {
  /** For each name that is a secret somewhere, whether it is one below each name of a parent. */
  private byName: Map<string, Map<string, boolean>> | undefined;
  private readonly secrets: ReadonlySet<string>;

  constructor(private readonly root?: RootNode) {
    const nodes = root ? withMessages(root, nonPlainDescendantsOf) : [];
    this.secrets = new Set(nodes.filter(isSecret).map(({ name }) => name));
  }

  /** Prefixes are ignored. A name that is secret anywhere is so everywhere, unless `parent` shows otherwise. */
  has(name: string, parent = ''): boolean {
    const local = localPart(name);
    if (SECRET_NAME.test(local)) return true;
    if (!this.secrets.has(local)) return false;
    this.byName ??= this.index();
    return this.byName.get(local)?.get(localPart(parent)) !== false;
  }

  occurIn(text: string): boolean {
    return (text.match(/[\w.-]+/g) ?? []).some((word) => this.has(word));
  }

  private index(): Map<string, Map<string, boolean>> {
    const byName = new Map<string, Map<string, boolean>>();
    for (const node of this.root ? withMessages(this.root, distinctDescendantsOf) : []) {
      if (!this.secrets.has(node.name)) continue;
      const parentName = node.parent.kind === 'root' ? '/' : node.parent.name;
      const byParent = getOrCreate(byName, node.name, () => new Map<string, boolean>());
      byParent.set(parentName, isSecret(node) || byParent.get(parentName) === true);
    }
    return byName;
  }
}

/** What `descendants` finds in the data, and in all operations and notifications. */
function withMessages(root: RootNode, descendants: (node: SchemaNode) => DataNode[]): DataNode[] {
  const messages = [root, ...nonPlainDescendantsOf(root)].flatMap((node) => {
    if (!isInner(node) || node.hasPlainContent) return [];
    const { operations, notifications } = node.content;
    return [...operations.flatMap(({ input, output }) => [input, output]), ...notifications];
  });
  return [root, ...messages].flatMap((top) => descendants(top));
}

const WITHOUT_SCHEMA = new SecretNames();
const namesBySchema = new WeakMap<RootNode, SecretNames>();

export function secretNamesOf(root: RootNode | undefined): SecretNames {
  return root ? getOrCreate(namesBySchema, root, () => new SecretNames(root)) : WITHOUT_SCHEMA;
}

function localPart(name: string): string {
  return name.slice(name.lastIndexOf(':') + 1);
}
