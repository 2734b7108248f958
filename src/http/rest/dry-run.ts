import type { Diff } from '../../data/diff/diff.js';
import { wordParameter } from '../../data/named-parameters.js';
import type { Preview } from '../../device/behaviour/behaviour.js';
import { DRY_RUN_FORMATS, type DryRunFormat, dryRunResult } from '../../device/dry-run.js';
import { REST_NAMESPACE } from '../../xml/namespaces.js';
import type { TextReply } from './media.js';

/** Undefined if the request is no dry run. */
export function dryRunFormatIn(query: ReadonlyMap<string, string>): DryRunFormat | undefined {
  const value = query.get('dryrun');
  if (value === undefined || value === 'false') return undefined;
  return value === '' || value === 'true' ? 'cli' : wordParameter(query, 'dryrun', DRY_RUN_FORMATS);
}

export function dryRunReply(format: DryRunFormat, diff: Diff, preview: Preview): TextReply {
  const { json, xml } = dryRunResult(format, diff, preview);
  return {
    json: JSON.stringify({ 'dryrun-result': json }),
    xml: `<dryrun-result xmlns="${REST_NAMESPACE}/dryrun">${xml}</dryrun-result>`,
  };
}
