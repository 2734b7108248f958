import { UserError, type Warn } from '../../common/errors.js';
import { count } from '../../common/wording.js';
import { atOnce, briefly } from '../../common/work.js';
import { checkConfigFile } from '../../data/files/data-file.js';
import { MAX_ERRORS } from '../../data/rpc-error.js';
import { conventionsOf } from '../../device/behaviour/conventions.js';
import { readNedPackage } from '../../lab/ned-package.js';
import type { FileError } from '../../lab/validation.js';
import { vtsBehaviour } from '../../vts/behaviour.js';
import { formatPath } from '../../yang/instance-path.js';
import { loadSchema } from '../../yang/load.js';
import type { Schema } from '../../yang/schema.js';
import { ownModules, withOneRevision } from '../package-modules.js';
import type { ModelChange } from './change.js';
import type { Versions } from './diff-definitions.js';
import { diffModules } from './diff-modules.js';

export interface DiffOptions {
  readonly yangPath: readonly string[];
  readonly lenient?: boolean | undefined;
  /** A configuration that fits the older NED. */
  readonly config?: string | undefined;
}

export interface NedDiff {
  /** True if no change is known to break RFC 7950 section 11, and the configuration still fits. */
  readonly compatible: boolean;
  readonly changes: readonly ModelChange[];
  /** The errors that the configuration has only under the newer NED. */
  readonly config?: readonly FileError[] | undefined;
}

/** Says what an upgrade from one NED to another changes. */
export function diffNeds(paths: Versions<string>, options: DiffOptions, warn: Warn): NedDiff {
  const { config } = options;
  const [was, is] = [load(paths.was, options, warn), load(paths.is, options, warn)];
  const schemas = { was: was.schema, is: is.schema };
  const changes = diffModules(schemas, { was: was.names, is: is.names });
  const errors = config === undefined ? undefined : newErrorsIn(config, schemas, warn);
  return {
    compatible: changes.every(({ compatibility }) => compatibility !== 'breaking') && !errors?.length,
    changes,
    config: errors,
  };
}

function load(
  path: string,
  { yangPath, lenient }: DiffOptions,
  warn: Warn,
): { schema: Schema; names: Set<string> } {
  const ned = withOneRevision(readNedPackage(path), () => undefined);
  // The compiler's other warnings say nothing about the upgrade, and `ned check` reports them.
  const schema = loadSchema(
    { paths: [], ned, importPaths: yangPath, lenient, warnsOnlyOf: 'left-out' },
    warn,
  );
  return { schema, names: new Set(ownModules(ned, schema).map(({ name }) => name)) };
}

function newErrorsIn(file: string, schemas: Versions<Schema>, warn: Warn): FileError[] {
  const errorsUnder = (schema: Schema, onWarning: Warn): FileError[] => {
    const { dialect } = conventionsOf(schema, vtsBehaviour(schema));
    const { findings, isUsable } = atOnce(
      checkConfigFile(file, schema, onWarning, { dialect, check: () => briefly(() => []) }),
    );
    // A file that the older NED cannot read would have the same errors under both, and so seem to fit.
    const unread = isUsable || schema !== schemas.was ? undefined : findings[0];
    if (unread) throw new UserError(unread.error.describe(), { file, line: unread.line });
    return findings.map(({ line, error: { message, tag, details } }) => {
      return { file, line, path: details.path?.length ? formatPath(details.path) : undefined, tag, message };
    });
  };
  const [old, next] = [errorsUnder(schemas.was, () => undefined), errorsUnder(schemas.is, warn)];
  const keyOf = ({ line, path, message }: FileError): string => JSON.stringify([line, path, message]);
  const known = new Set(old.map(keyOf));
  const added = next.filter((error) => !known.has(keyOf(error)));
  if (added.length < next.length) {
    warn(
      `${file} has ${count(next.length - added.length, 'error')} under both NEDs, which the report leaves out`,
    );
  }
  if (next.length >= MAX_ERRORS) {
    warn(`checking stopped after ${MAX_ERRORS} errors, so more of ${file} may not fit`);
  }
  return added;
}
