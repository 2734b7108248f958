import { didYouMean, quote } from '../../common/wording.js';
import { asKeyPredicate, type Expression, type NameTest, type Step } from '../../xpath/ast.js';
import { expressionOf } from '../condition.js';
import type { ModuleSet } from '../module-set.js';
import {
  childrenOf,
  type DataNode,
  isTyped,
  lineageOf,
  rootNodeOf,
  type SchemaNode,
  type TypedNode,
} from '../nodes.js';
import { tolerate } from '../source/diagnostics.js';
import type { Module } from '../source/module.js';
import type { Statement } from '../source/statement.js';
import { tailfPrefixOf } from '../source/tailf.js';
import { type LeafrefPath, LeafrefType, type RelativePath } from '../types/leafref.js';

/** The subset of XPath that a leafref may use (`path-arg` in RFC 7950 section 14). */
interface ParsedPath {
  /** NSO also allows `deref(../a)/../b`, which starts at the target of another leafref. */
  readonly via?: ParsedPath;
  /** Undefined for an absolute path. */
  readonly up: number | undefined;
  readonly down: readonly { name: NameTest; predicates: readonly { key: NameTest; path: ParsedPath }[] }[];
}

/** A path leads into a module that was only imported, which must then be implemented (RFC 7950 5.6.5). */
export class NeedsImplementing extends Error {
  constructor(readonly modules: readonly Module[]) {
    super(`${modules.map(({ name }) => name).join(', ')} must be implemented`);
  }
}

export function parseLeafrefPath(statement: Statement): ParsedPath {
  const problem = `path ${quote(statement.argument)} must be /a/b or ../a/b, with predicates [key = current()/../c]`;
  const malformed = (): never => statement.fail(problem);
  const predicate = (expression: Expression): { key: NameTest; path: ParsedPath } => {
    const { key, operand } = asKeyPredicate(expression) ?? malformed();
    if (operand.kind !== 'path' || typeof operand.start === 'string' || operand.start.kind !== 'call') {
      malformed();
    }
    const path = operand.kind === 'path' ? parse(operand.steps, false) : malformed();
    return path.down.some(({ predicates }) => predicates.length > 0) ? malformed() : { key, path };
  };
  const parse = (steps: readonly Step[], isAbsolute: boolean): ParsedPath => {
    const up = steps.findIndex(({ axis, test }) => axis !== 'parent' || test.kind !== 'node');
    if (up < 0 || up > 0 === isAbsolute) malformed();
    const down = steps.slice(up).map(({ axis, test, predicates }) => {
      if (axis !== 'child' || test.kind !== 'name' || test.name === undefined) return malformed();
      return { name: test, predicates: predicates.map(predicate) };
    });
    return { up: isAbsolute ? undefined : up, down };
  };
  const expression = expressionOf(statement);
  if (expression.kind !== 'path') return malformed();
  const { start, steps } = expression;
  if (typeof start === 'string') return parse(steps, start === 'root');
  const [via] = start.kind === 'call' && start.name === 'deref' ? start.args : [];
  if (via?.kind !== 'path' || via.start !== 'context') return malformed();
  if (tailfPrefixOf(statement.root) === undefined) tolerate(statement, 'accepted', problem, 'ned');
  return { ...parse(steps, false), via: parse(via.steps, false) };
}

/** `unprefixed` is the module of the names that have no prefix. */
export function resolveLeafrefPath(
  statement: Statement,
  leaf: TypedNode,
  modules: ModuleSet,
  unprefixed: Module = leaf.module,
  underWay: readonly TypedNode[] = [],
): LeafrefPath {
  const fail = (problem: string): never =>
    statement.fail(`path ${quote(statement.argument)} of ${leaf.name} ${problem}`);
  const lineage = lineageOf(leaf);
  const child = (parent: SchemaNode, { namespace = unprefixed.namespace, name = '' }: NameTest): DataNode => {
    const module = modules.withNamespace(namespace);
    if (module && !module.implemented) throw new NeedsImplementing([module]);
    // An operation or notification is a child of its parent only for the paths inside it.
    const candidates = [...childrenOf(parent), ...lineage.filter((node) => node.parent === parent)];
    const found = candidates.find((node) => node.name === name && node.module.namespace === namespace);
    if (found) return found;
    const names = candidates.map((node) => node.name).filter((other) => other !== name);
    return fail(`has no target: there is no ${module?.name}:${name} at that step${didYouMean(name, names)}`);
  };
  const resolve = ({ up = leaf.depth, down }: ParsedPath, from: TypedNode = leaf): LeafrefPath => {
    const depth = from.depth - up;
    if (depth < 0) fail('goes above the root');
    let node: SchemaNode = lineageOf(from)[depth - 1] ?? rootNodeOf(leaf);
    const steps: DataNode[] = [];
    const predicates: LeafrefPath['predicates'][number][] = [];
    for (const step of down) {
      steps.push((node = child(node, step.name)));
      for (const predicate of step.predicates) {
        const key = child(node, predicate.key);
        if (key.kind !== 'leaf' || !key.isKey) {
          return fail(`has a predicate on ${key.name}, which is not a key`);
        }
        if (predicates.some((other) => other.key === key)) fail(`has two predicates on ${key.name}`);
        predicates.push({ key, route: resolve(predicate.path) });
      }
    }
    return isTyped(node)
      ? { depth, steps, predicates, target: node }
      : fail('must lead to a leaf or leaf-list');
  };
  /** Resolves `deref(...)/path` as a plain path with a predicate on the key that the other leafref points at. */
  const resolveVia = (path: ParsedPath, route: RelativePath): LeafrefPath => {
    const { type } = route.target;
    if (!(type instanceof LeafrefType) || underWay.includes(route.target)) {
      return fail('must deref() another leafref');
    }
    const first = resolveLeafrefPath(type.statement, route.target, modules, route.target.module, [
      ...underWay,
      leaf,
    ]);
    const key = first.target;
    if (key.kind !== 'leaf' || !key.isKey) return fail('must deref() a leafref to a key');
    const rest = resolve(path, key);
    const depth = Math.min(route.depth, first.depth, rest.depth);
    const kept = [...first.predicates, { key, route }].filter((each) => each.key.parent.depth <= rest.depth);
    const predicates = kept.map((each) => ({
      ...each,
      route: { ...each.route, depth: Math.min(route.depth, each.route.depth) },
    }));
    return { depth, steps: lineageOf(rest.target).slice(depth), predicates, target: rest.target };
  };
  const path = parseLeafrefPath(statement);
  return path.via ? resolveVia(path, resolve(path.via)) : resolve(path);
}
