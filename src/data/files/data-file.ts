import { UserError, type Warn } from '../../common/errors.js';
import { readSource, type TextSource } from '../../common/text-file.js';
import { count } from '../../common/wording.js';
import { atOnce, briefly, type Work } from '../../common/work.js';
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
import { type Finding, type Leniency, lenientRemedy, warnOfFindings } from './lenient.js';

/** The path of a file, or what has been read from one. */
type DataFile = string | TextSource;

interface ReadFile {
  readonly tree: Branch;
  /** In the order of their lines. */
  readonly findings: readonly Finding[];
  /** False if not even `--lenient` would load it: it cannot be read, or none of it fits the modules. */
  readonly isUsable: boolean;
}

export interface CheckedFile extends ReadFile {
  /** False if errors kept later checks from running. */
  readonly isComplete: boolean;
}

/** The rules that a simulated product has beyond its YANG modules. */
export interface Conventions {
  readonly dialect: Dialect;
  /** Extra checks. Without `--lenient`, they run only on a tree that is valid against the schema. */
  check(tree: Branch): Work<RpcError[]>;
}

export interface ConfigOptions extends Leniency, Pick<Expected, 'running'> {}

const PLAIN: Conventions = { dialect: NO_DIALECT, check: () => briefly(() => []) };

/** Reads a configuration and checks every constraint on it. */
export function* checkConfigFile(
  file: DataFile,
  schema: Schema,
  warn: Warn,
  conventions: Conventions = PLAIN,
  { running, ...leniency }: ConfigOptions = {},
): Work<CheckedFile> {
  const expected: Expected = {
    purpose: 'configuration',
    modules: schema.modules,
    node: schema.root,
    withState: false,
    dialect: conventions.dialect,
    running,
  };
  let isValid = false;
  const resolve = (tree: Branch): Work<Branch> => resolveUnions(schema, EMPTY, tree);
  const checked = yield* check(file, expected, warn, resolve, function* (tree, isWhole) {
    const errors = yield* validateTree(schema, tree);
    isValid = isWhole && errors.length === 0;
    return isValid || leniency.lenient ? [...errors, ...(yield* conventions.check(tree))] : errors;
  });
  if (leniency.lenient && checked.isUsable) {
    warnOfFindings(nameOf(file), checked.findings, leniency, warn);
    return { ...checked, findings: [], isComplete: true };
  }
  return { ...checked, isComplete: checked.findings.length < MAX_ERRORS && isValid };
}

/** For the start of a lab, since it does not pause. */
export function loadConfigFile(
  file: DataFile,
  schema: Schema,
  warn: Warn,
  conventions?: Conventions,
  options?: ConfigOptions,
): Branch {
  return treeOf(file, atOnce(checkConfigFile(file, schema, warn, conventions, options)));
}

/** Reads state data or an operation's output. Names, types and keys are checked, but no constraint. */
export function loadStateFile(
  file: string,
  { modules, root }: Schema,
  warn: Warn,
  node: Expected['node'] = root,
  leniency: Leniency = {},
): Branch {
  const read = atOnce(
    check(
      file,
      { modules, node, withState: true },
      warn,
      (tree) => briefly(() => tree),
      () => briefly(() => []),
    ),
  );
  // `--lenient` does not apply to the output of an operation, so a refusal must not name it.
  if (node !== root) return treeOf(file, { ...read, isUsable: false });
  if (!leniency.lenient || !read.isUsable) return treeOf(file, read);
  warnOfFindings(file, read.findings, leniency, warn);
  return read.tree;
}

/** @throws UserError with the first finding, if there is one. */
export function treeOf(file: DataFile, { tree, findings, isUsable }: ReadFile): Branch {
  const [first, ...others] = findings;
  if (!first) return tree;
  const more = others.length > 0 ? ` (and ${count(others.length, 'more error')})` : '';
  const remedy = isUsable ? `; ${lenientRemedy(findings)}` : '';
  throw new UserError(first.error.describe() + more + remedy, { file: nameOf(file), line: first.line });
}

function nameOf(file: DataFile): string {
  return typeof file === 'string' ? file : file.file;
}

function* check(
  source: DataFile,
  expected: Expected,
  warn: Warn,
  resolve: (tree: Branch) => Work<Branch>,
  validate: (tree: Branch, isWhole: boolean) => Work<RpcError[]>,
): Work<ReadFile> {
  const { file, text } = typeof source === 'string' ? readSource(source, warn) : source;
  const { edits, errors, isRefused } = yield* readDocument(file, text, expected, warn);
  const built = yield* buildTree(edits);
  const tree = yield* resolve(built.tree);
  // An invalid node is left out of the tree. Do not report it a second time as missing.
  const pathOf = ({ details }: RpcError): string => formatUnmaskedPath(details.path ?? []);
  const invalidPaths = new Set(errors.map(pathOf));
  const violations = isRefused
    ? []
    : (yield* validate(tree, errors.length === 0)).filter(
        (error) => error.tag !== 'missing-element' || !invalidPaths.has(pathOf(error)),
      );
  // A missing node is reported at the line of its nearest ancestor.
  const lineOf = (path: InstancePath): number | undefined =>
    path.length > 0 ? (editsAt(edits, path, 'merge')[0]?.edit.line ?? lineOf(path.slice(0, -1))) : undefined;
  const findings = [...errors, ...built.errors, ...violations].map((error, index) => {
    const { line, path = [] } = error.details;
    return { error, line: line ?? lineOf(path), isLeftOut: index < errors.length + built.errors.length };
  });
  return {
    tree,
    isUsable: !isRefused && (errors.length === 0 || tree.length > 0),
    findings: findings.sort((a, b) => (a.line ?? Infinity) - (b.line ?? Infinity) || 0),
  };
}
