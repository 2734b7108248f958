import type { Work } from '../common/work.js';
import { DRY_RUN_FORMATS, dryRunResult } from '../device/dry-run.js';
import type { XmlElement } from '../xml/element.js';
import { NCS_NAMESPACE } from './namespaces.js';
import type { Request } from './operation.js';
import { Parameters } from './parameters.js';
import type { Reply } from './reply.js';

/**
 * Answers a `<prepare-transaction>` that has the parameter `dry-run`. The transaction stays open and is not
 * prepared, so it holds off nobody and cannot be committed by mistake.
 */
export function* dryRun({ device, author }: Request, parameter: XmlElement): Work<Reply> {
  const format =
    new Parameters(parameter, ['outformat'], device).oneOf('outformat', DRY_RUN_FORMATS) ?? 'cli';
  const reader = device.readerFor(author);
  reader.checkReadsAll('a dry run');
  const { diff, preview } = yield* reader.preview(yield* device.transactions.validate(author));
  return [
    `<dry-run-result xmlns="${NCS_NAMESPACE}">`,
    dryRunResult(format, diff, preview).xml,
    '</dry-run-result>',
  ];
}
