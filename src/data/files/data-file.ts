import { UserError, type Warn } from '../../common/errors.js';
import { readSource, type TextSource } from '../../common/text-file.js';
import { count } from '../../common/wording.js';
import { atOnce } from '../../common/work.js';
import { formatUnmaskedPath, type InstancePath } from '../../yang/instance-path.js';
import type { Schema } from '../../yang/schema.js';
import { buildTree } from '../edit/apply-edit.js';
import { editsAt } from '../edit/edit.js';
import { resolveUnions } from '../edit/resolve-unions.js';
import { type Dialect, NO_DIALECT } from '../encoding/dialect.js';
import { MAX_ERRORS, type RpcError } from '../rpc-error.js';
import type { Branch } from '../tree/instance.js';
import { EMPTY } from '../tree/tree.js';
import { validateTree } from '../validate/validate.js';
import { type Expected, readDocument } from './documents.js';

/** The path of a file, or what has been read from one. */
type DataFile = string | TextSource;

interface ReadFile {
  readonly tree: Branch;
  /** In the order of their lines. */
  readonly findings: readonly { readonly line: number | undefined; readonly error: RpcError }[];
}

export interface CheckedFile extends ReadFile {
  /** False if errors kept later checks from running. */
  readonly isComplete: boolean;
}

/** The rules that a simulated product has beyond its YANG modules. */
export interface Conventions {
  readonly dialect: Dialect;
  /** Extra checks, which run only on a tree that is valid against the schema. */
  check(tree: Branch): RpcError[];
}

const PLAIN: Conventions = { dialect: NO_DIALECT, check: () => [] };

/** Reads a configuration and checks every constraint on it. */
export function checkConfigFile(
  file: DataFile,
  schema: Schema,
  warn: Warn,
  conventions: Conventions = PLAIN,
): CheckedFile {
  const expected = {
    modules: schema.modules,
    node: schema.root,
    withState: false,
    dialect: conventions.dialect,
  };
  let isValid = false;
  const resolve = (tree: Branch): Branch => atOnce(resolveUnions(schema, EMPTY, tree));
  const checked = check(file, expected, warn, resolve, (tree, isWhole) => {
    const errors = atOnce(validateTree(schema, tree));
    isValid = isWhole && errors.length === 0;
    return isValid ? conventions.check(tree) : errors;
  });
  return { ...checked, isComplete: checked.findings.length < MAX_ERRORS && isValid };
}

export function loadConfigFile(
  file: DataFile,
  schema: Schema,
  warn: Warn,
  conventions?: Conventions,
): Branch {
  return treeOf(file, checkConfigFile(file, schema, warn, conventions));
}

/** Reads state data or an operation's output. Names, types and keys are checked, but no constraint. */
export function loadStateFile(
  file: string,
  { modules, root }: Schema,
  warn: Warn,
  node: Expected['node'] = root,
): Branch {
  return treeOf(
    file,
    check(
      file,
      { modules, node, withState: true },
      warn,
      (tree) => tree,
      () => [],
    ),
  );
}

function treeOf(file: DataFile, { tree, findings: [first, ...others] }: ReadFile): Branch {
  if (!first) return tree;
  const more = others.length > 0 ? ` (and ${count(others.length, 'more error')})` : '';
  throw new UserError(first.error.describe() + more, {
    file: typeof file === 'string' ? file : file.file,
    line: first.line,
  });
}

function check(
  source: DataFile,
  expected: Expected,
  warn: Warn,
  resolve: (tree: Branch) => Branch,
  validate: (tree: Branch, isWhole: boolean) => RpcError[],
): ReadFile {
  const { file, text } = typeof source === 'string' ? readSource(source, warn) : source;
  const { edits, errors } = readDocument(file, text, expected, warn);
  const built = atOnce(buildTree(edits));
  const tree = resolve(built.tree);
  // An invalid node is left out of the tree. Do not report it a second time as missing.
  const pathOf = ({ details }: RpcError): string => formatUnmaskedPath(details.path ?? []);
  const invalidPaths = new Set(errors.map(pathOf));
  const isUnread = errors.some(({ tag }) => tag === 'malformed-message');
  const violations = isUnread
    ? []
    : validate(tree, errors.length === 0).filter(
        (error) => error.tag !== 'missing-element' || !invalidPaths.has(pathOf(error)),
      );
  // A missing node is reported at the line of its nearest ancestor.
  const lineOf = (path: InstancePath): number | undefined =>
    path.length > 0 ? (editsAt(edits, path, 'merge')[0]?.edit.line ?? lineOf(path.slice(0, -1))) : undefined;
  const findings = [...errors, ...built.errors, ...violations].map((error) => {
    const { line, path = [] } = error.details;
    return { error, line: line ?? lineOf(path) };
  });
  return {
    tree,
    findings: findings.sort((a, b) => (a.line ?? Infinity) - (b.line ?? Infinity) || 0),
  };
}
