import { didYouMean, listing, quote } from '../../common/wording.js';
import { RpcError } from '../../data/rpc-error.js';
import { attribute, textElement } from '../../xml/writer.js';
import { splitPrefix } from '../../yang/source/statement.js';
import { MONITORING_NAMESPACE } from '../namespaces.js';
import type { Operation } from '../operation.js';

/** RFC 6022 section 3.1. */
export const getSchema: Operation = {
  name: 'get-schema',
  namespace: MONITORING_NAMESPACE,
  parameters: ['identifier', 'version', 'format'],
  run({ parameters, server }) {
    parameters.required('identifier');
    const identifier = parameters.text('identifier') ?? '';
    const version = parameters.text('version');
    const [, format] = splitPrefix(parameters.text('format') ?? 'yang');
    if (format !== 'yang') {
      parameters.fail(
        'invalid-value',
        'format',
        `schemas come in the format yang only, not ${quote(format)}`,
      );
    }

    const { units } = server.library;
    const named = units.filter(({ name }) => name === identifier);
    const versions = listing(named.map(({ revision = '' }) => quote(revision)));
    if (named.length === 0) {
      const suggestion = didYouMean(
        identifier,
        units.map(({ name }) => name),
      );
      parameters.fail('invalid-value', 'identifier', `there is no schema ${quote(identifier)}${suggestion}`);
    }
    const [unit, second] = named.filter(({ revision = '' }) => version === undefined || version === revision);
    if (!unit) {
      return parameters.fail('invalid-value', 'version', `${identifier} has only the version ${versions}`);
    }
    if (second) {
      throw new RpcError('operation-failed', `${identifier} has the versions ${versions}; ask for one`, {
        appTag: 'data-not-unique',
      });
    }
    return [textElement('data', unit.text, attribute('xmlns', MONITORING_NAMESPACE))];
  },
};
