import type { Diff } from '../../data/diff/diff.js';
import { writeBraces } from '../../data/encoding/write-braces.js';
import { writeChanges } from '../../data/encoding/write-edit.js';
import { wordParameter } from '../../data/named-parameters.js';
import type { Preview } from '../../device/behaviour/behaviour.js';
import { REST_NAMESPACE } from '../../xml/namespaces.js';
import { textElement } from '../../xml/writer.js';
import { rootNodeOf } from '../../yang/nodes.js';
import { maskXml } from '../../yang/secrets/mask-xml.js';
import type { TextReply } from './media.js';

const FORMATS = ['cli', 'xml', 'native'] as const;
export type DryRunFormat = (typeof FORMATS)[number];

/** Undefined if the request is no dry run. */
export function dryRunFormatIn(query: ReadonlyMap<string, string>): DryRunFormat | undefined {
  const value = query.get('dryrun');
  if (value === undefined || value === 'false') return undefined;
  return value === '' || value === 'true' ? 'cli' : wordParameter(query, 'dryrun', FORMATS);
}

/** `native` has only what the managed devices would be sent. The other forms begin with the diff of running. */
export function dryRunReply(format: DryRunFormat, diff: Diff, { braces, xml, native }: Preview): TextReply {
  const reply = (json: object, content: string): TextReply => ({
    json: JSON.stringify({ 'dryrun-result': json }),
    xml: `<dryrun-result xmlns="${REST_NAMESPACE}/dryrun">${content}</dryrun-result>`,
  });
  if (format === 'native') {
    const devices = native.map(
      ({ name, data }) => `<device>${textElement('name', name)}${textElement('data', data)}</device>`,
    );
    return reply({ native: { device: native } }, `<native>${devices.join('')}</native>`);
  }
  if (format === 'xml') {
    const [first] = diff;
    const data = (first ? maskXml(writeChanges(diff), rootNodeOf(first.schema)) : '') + xml;
    return reply(
      { 'result-xml': { 'local-node': { data } } },
      `<result-xml><local-node><data>${data}</data></local-node></result-xml>`,
    );
  }
  const data = [...writeBraces(diff), ...braces, ''].join('\n');
  return reply(
    { cli: { 'local-node': { data } } },
    `<cli><local-node>${textElement('data', data)}</local-node></cli>`,
  );
}
