import { quote } from '../../common/wording.js';
import { writeNodesXml } from '../../data/encoding/write-nodes-xml.js';
import { DEFAULT_TAG, writeXml } from '../../data/encoding/write-xml.js';
import { withSelectedContent } from '../../data/filter/anydata-content.js';
import { filterNodes, type NodeFilters } from '../../data/filter/nmda-filters.js';
import { selectSubtrees } from '../../data/filter/subtree.js';
import { xpathFilter } from '../../data/filter/xpath.js';
import type { Cursor } from '../../data/tree/cursor.js';
import { ORIGIN_NAMESPACE, originOf } from '../../data/tree/origin.js';
import { DEFAULTS_MODES, type DefaultsMode, isReported } from '../../data/tree/with-defaults.js';
import type { Schema } from '../../yang/schema.js';
import { NMDA_NAMESPACE } from '../namespaces.js';
import type { Operation } from '../operation.js';
import type { Parameters } from '../parameters.js';
import { wrapped } from '../reply.js';
import type { Filter } from '../retrieval.js';
import { trackConfigRead } from './get-config.js';
import { openOperational, trackIdRead } from './get.js';

const ORIGIN_PARAMETERS = ['origin-filter', 'negated-origin-filter', 'with-origin'];

/** RFC 8526 section 3.1.1. */
export const getData: Operation = {
  name: 'get-data',
  namespace: NMDA_NAMESPACE,
  needs: 'nmda',
  parameters: [
    'datastore',
    'subtree-filter',
    'xpath-filter',
    'config-filter',
    'max-depth',
    'with-defaults',
    ...ORIGIN_PARAMETERS,
  ],
  *work(request) {
    const { parameters, device, author } = request;
    const { schema } = device;
    const name = parameters.nmdaDatastore();
    const isOperational = name === 'operational';
    checkApplicable(parameters, schema, isOperational);
    const filters = readNodeFilters(parameters, schema, isOperational);
    const { mode } = filters;
    const filter = readFilterSpec(parameters, schema, mode);
    const withOrigin = parameters.flag('with-origin');

    const subtrees = parameters.element('subtree-filter');
    const reader = device.readerFor(author);
    if (!isOperational && name !== 'intended') yield* reader.prepare(name);
    const root = isOperational ? openOperational(request, subtrees) : reader.datastore(name);
    const selection = filter ? yield* filter(root) : [root];
    const isShallow = filters.maxDepth < Infinity;
    if (isOperational && filters.config !== true && !isShallow) trackIdRead(request, selection);
    const isRunning =
      name === 'intended' || (!isOperational && device.datastores.get(name, author) === device.running);
    if (isRunning && filters.config !== false && !isShallow) {
      trackConfigRead(request, subtrees, { root, filter, selection });
    }

    // Section 3.1.1.2: in operational, a value that equals its default is tagged even if it is configured.
    const tagsConfigured = isOperational && mode === 'report-all-tagged';
    const attributesOf = (cursor: Cursor): string => {
      const isDefault = cursor.origin === 'implicit' || (tagsConfigured && !isReported(cursor, 'trim'));
      const isTagged = mode === 'report-all-tagged' && isDefault && cursor.value !== undefined;
      return (withOrigin ? originAttribute(cursor) : '') + (isTagged ? DEFAULT_TAG : '');
    };
    const selected = withSelectedContent(selection);
    const isWhole = filters.config === undefined && !filters.takesOrigin && !isShallow;
    const content =
      isWhole && !withOrigin && !tagsConfigured
        ? writeXml(root, selected, mode)
        : writeNodesXml(filterNodes(selected, filters), attributesOf);
    return wrapped(`<data xmlns="${NMDA_NAMESPACE}">`, content, '</data>');
  },
};

/** Refuses the parameters that this datastore, or the features of this server, do not allow. */
function checkApplicable(parameters: Parameters, { root }: Schema, isOperational: boolean): void {
  const input = root.content.operation(NMDA_NAMESPACE, 'get-data')?.input;
  for (const name of [...ORIGIN_PARAMETERS, 'with-defaults'].filter((each) => parameters.element(each))) {
    if (input?.content.named(name).length === 0) {
      parameters.fail('invalid-value', name, `${name} needs a feature of ietf-netconf-nmda that is off`);
    }
    if (!isOperational && name !== 'with-defaults') {
      parameters.fail('invalid-value', name, `${name} is only for the operational datastore`);
    }
  }
}

function readNodeFilters(parameters: Parameters, schema: Schema, isOperational: boolean): NodeFilters {
  const mode = parameters.oneOf('with-defaults', DEFAULTS_MODES) ?? 'explicit';
  const config = parameters.oneOf('config-filter', ['true', 'false']);
  return {
    // Section 3.1.1.2: operational has the values in use, whether they are configured or not.
    mode: isOperational && mode === 'explicit' ? 'report-all' : mode,
    config: config && config === 'true',
    takesOrigin: readOriginFilter(parameters, schema),
    maxDepth: readMaxDepth(parameters),
  };
}

function readFilterSpec(parameters: Parameters, { modules }: Schema, mode: DefaultsMode): Filter | undefined {
  const name = parameters.atMostOneOf('subtree-filter', 'xpath-filter');
  if (name === undefined) return undefined;
  const { tag, children } = parameters.required(name);
  if (name === 'subtree-filter') return (root) => selectSubtrees(root, children, mode);
  return xpathFilter(parameters.text(name) ?? '', tag.scope, modules, {
    mayBeBoolean: false,
    errorDetails: () => ({ type: 'protocol', element: tag }),
  });
}

function readOriginFilter(parameters: Parameters, { identities }: Schema): NodeFilters['takesOrigin'] {
  const name = parameters.atMostOneOf('origin-filter', 'negated-origin-filter');
  if (name === undefined) return undefined;
  const given = parameters.all(name).map((element) => parameters.identity(element, 'ietf-origin:origin').id);
  const matching = new Set(
    [...new Set(given)].flatMap((base) => [base, ...identities.derivedFrom([base]).map(({ id }) => id)]),
  );
  return (origin) => matching.has(origin) === (name === 'origin-filter');
}

function readMaxDepth(parameters: Parameters): number {
  const text = parameters.text('max-depth') ?? 'unbounded';
  if (text === 'unbounded') return Infinity;
  const depth = /^\+?\d+$/.test(text) ? Number(text) : 0;
  if (depth >= 1 && depth <= 65_535) return depth;
  const message = `max-depth ${quote(text)} is neither "unbounded" nor an integer in the range 1..65535`;
  return parameters.fail('invalid-value', 'max-depth', message);
}

/** Only configuration has an origin, and a node that has the same one as its parent need not repeat it. */
function originAttribute(cursor: Cursor): string {
  const { schema, parent } = cursor;
  if (!schema.config) return '';
  const origin = originOf(cursor);
  if (parent?.parent && originOf(parent) === origin) return '';
  // The prefix is the module's name, as in the identity. The short `or` could be a prefix in the node's value.
  return ` xmlns:ietf-origin="${ORIGIN_NAMESPACE}" ietf-origin:origin="${origin}"`;
}
