import { getOrCreate } from '../../common/collections.js';
import { childrenOf, type DataNode, isInner, isTyped, type RootNode, type SchemaNode } from '../nodes.js';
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
  /** For each name in the schema, whether it is a secret below each name of a parent. */
  private readonly byName = new Map<string, Map<string, boolean>>();
  private readonly secrets = new Set<string>();

  constructor(root?: RootNode) {
    if (root) this.addBelow(root);
  }

  /** Prefixes are ignored. A name that is secret anywhere is so everywhere, unless `parent` shows otherwise. */
  has(name: string, parent = ''): boolean {
    const local = localPart(name);
    if (SECRET_NAME.test(local)) return true;
    return this.secrets.has(local) && this.byName.get(local)?.get(localPart(parent)) !== false;
  }

  occurIn(text: string): boolean {
    return (text.match(/[\w.-]+/g) ?? []).some((word) => this.has(word));
  }

  private addBelow(parent: SchemaNode): void {
    const parentName = parent.kind === 'root' ? '/' : parent.name;
    for (const node of childrenOf(parent)) {
      const byParent = getOrCreate(this.byName, node.name, () => new Map<string, boolean>());
      byParent.set(parentName, isSecret(node) || byParent.get(parentName) === true);
      if (isSecret(node)) this.secrets.add(node.name);
      this.addBelow(node);
    }
    if (!isInner(parent)) return;
    const { operations, notifications } = parent.content;
    for (const message of [...operations.flatMap(({ input, output }) => [input, output]), ...notifications]) {
      this.addBelow(message);
    }
  }
}

const WITHOUT_SCHEMA = new SecretNames();
const namesBySchema = new WeakMap<RootNode, SecretNames>();

export function secretNamesOf(root: RootNode | undefined): SecretNames {
  return root ? getOrCreate(namesBySchema, root, () => new SecretNames(root)) : WITHOUT_SCHEMA;
}

function localPart(name: string): string {
  return name.slice(name.lastIndexOf(':') + 1);
}
