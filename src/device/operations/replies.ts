import { basename } from 'node:path';
import { UserError, type Warn } from '../../common/errors.js';
import { filesAt } from '../../common/folders.js';
import { didYouMean } from '../../common/wording.js';
import { loadStateFile } from '../../data/files/data-file.js';
import type { Branch } from '../../data/tree/instance.js';
import { nonPlainDescendantsOf, isInner, lineageOf, type OperationSchema } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';

/** The output that an rpc or action answers with, and the file that it came from. */
export type Replies = ReadonlyMap<OperationSchema, { readonly file: string; readonly output: Branch }>;

const REPLY_FILE = /^([^.].*)\.(?:xml|json|ya?ml)$/i;

/**
 * A reply file is named after its operation, optionally preceded by its ancestors up to the module:
 * `check-sync.xml`, `subnetwork.check-sync.xml`. The longest name that matches an operation wins.
 */
export function loadReplies(paths: readonly string[], schema: Schema, warn: Warn): Replies {
  const replies = new Map<OperationSchema, { file: string; output: Branch }>();
  const stemOf = (file: string): string => REPLY_FILE.exec(basename(file))?.[1] ?? basename(file);
  const files = paths.flatMap((path) => filesAt(path, REPLY_FILE, 'XML, JSON or YAML'));
  if (files.length === 0) return replies;
  const operations = [schema.root, ...nonPlainDescendantsOf(schema.root)].flatMap((node) =>
    isInner(node) && !node.hasPlainContent ? node.content.operations : [],
  );
  for (const file of files.sort((a, b) => stemOf(a).length - stemOf(b).length)) {
    const stem = stemOf(file);
    const duplicate = files.find((other) => other !== file && stemOf(other) === stem);
    if (duplicate !== undefined) throw new UserError(`answers the same operation as ${duplicate}`, { file });
    const named = operations.filter((operation) => `.${fullName(operation)}`.endsWith(`.${stem}`));
    if (named.length === 0) {
      const names = operations.map(({ input }) => input.name);
      throw new UserError(`the modules have no rpc or action ${stem}${didYouMean(stem, names)}`, { file });
    }
    for (const operation of named) {
      replies.set(operation, { file, output: loadStateFile(file, schema, warn, operation.output) });
    }
  }
  return replies;
}

function fullName({ input }: OperationSchema): string {
  return [input.module, ...lineageOf(input)].map(({ name }) => name).join('.');
}
