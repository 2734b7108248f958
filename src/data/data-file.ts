import { extname } from 'node:path';
import { formatLocation, UserError, type Warn } from '../common/errors.js';
import { readTextFile } from '../common/text-file.js';
import { count } from '../common/wording.js';
import { XmlSyntaxError } from '../xml/reader.js';
import { formatPath } from '../yang/instance-path.js';
import type { DataNode } from '../yang/nodes.js';
import type { Schema } from '../yang/schema.js';
import { buildTree } from './apply-edit.js';
import { type EditDocument, editsAlong } from './edit.js';
import type { ReadOptions } from './encoding/edit-builder.js';
import { readJsonDocument, readXmlDocument } from './encoding/documents.js';
import { RpcError } from './rpc-error.js';
import type { Branch } from './tree.js';
import { validateTree } from './validate/validate.js';

export interface FileFault {
  readonly line: number | undefined;
  readonly error: RpcError;
}

/** The configuration in an XML or JSON file, which must be valid. */
export function loadConfigFile(file: string, schema: Schema, warn: Warn): Branch {
  const { tree, faults } = checkConfigFile(file, schema, warn);
  const [first, ...others] = faults;
  if (!first) return tree;
  const more = others.length > 0 ? ` (and ${count(others.length, 'more fault')})` : '';
  throw new UserError(first.error.describe() + more, { file, line: first.line });
}

/** Reads and validates a configuration file. The faults are in the order of their lines. */
export function checkConfigFile(
  file: string,
  schema: Schema,
  warn: Warn,
): { tree: Branch; faults: FileFault[] } {
  const { edits, errors } = readEditFile(file, schema, warn);
  const built = buildTree(edits);
  // A node that was left out for its own fault would be reported again, as missing.
  const pathOf = ({ details }: RpcError): string => formatPath(details.path ?? []);
  const faulty = new Set(errors.map(pathOf));
  const violations = validateTree(schema, built.tree).filter(
    (error) => error.tag !== 'missing-element' || !faulty.has(pathOf(error)),
  );
  const faults = [...errors, ...built.errors, ...violations].map((error) => {
    const { line, path = [] } = error.details;
    return { error, line: line ?? editsAlong(edits, path).at(-1)?.line };
  });
  return {
    tree: built.tree,
    faults: faults.sort((a, b) => (a.line ?? Infinity) - (b.line ?? Infinity) || 0),
  };
}

function readEditFile(file: string, schema: Schema, warn: Warn): EditDocument {
  const text = readTextFile(file, warn);
  const skipped = new Set<DataNode>();
  const options: ReadOptions = {
    // The reply to a <get> has state in it.
    state: (node, line) => {
      if (!skipped.has(node)) {
        warn(`${formatLocation({ file, line })}: ${node.name} is state data and is left out`);
      }
      skipped.add(node);
    },
  };
  const first = /\S/.exec(text)?.[0];
  try {
    if (first === '<') return readXmlDocument(text, schema, options);
    if (first === '{' || extname(file).toLowerCase() === '.json') {
      return readJsonDocument(text, schema, options);
    }
    throw new RpcError('malformed-message', first ? 'is neither XML nor JSON' : 'is empty', { line: 1 });
  } catch (error) {
    if (error instanceof RpcError) return { edits: [], errors: [error] };
    if (!(error instanceof XmlSyntaxError)) throw error;
    const { message, line } = error;
    return {
      edits: [],
      errors: [new RpcError('malformed-message', `not well-formed XML: ${message}`, { line })],
    };
  }
}
