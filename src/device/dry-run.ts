import type { Diff } from '../data/diff/diff.js';
import { writeBraces } from '../data/encoding/write-braces.js';
import { writeChanges } from '../data/encoding/write-edit.js';
import { textElement } from '../xml/writer.js';
import { rootNodeOf } from '../yang/nodes.js';
import { maskXml } from '../yang/secrets/mask-xml.js';
import type { Preview } from './behaviour/behaviour.js';

export const DRY_RUN_FORMATS = ['cli', 'xml', 'native'] as const;
export type DryRunFormat = (typeof DRY_RUN_FORMATS)[number];

/**
 * The content of NSO's reply to a dry run, in both encodings. `native` has only what the managed devices would be
 * sent. The other forms begin with the diff of running.
 */
export function dryRunResult(
  format: DryRunFormat,
  diff: Diff,
  { braces, xml, native }: Preview,
): { readonly json: object; readonly xml: string } {
  if (format === 'native') {
    const devices = native.map(
      ({ name, data }) => `<device>${textElement('name', name)}${textElement('data', data)}</device>`,
    );
    return { json: { native: { device: native } }, xml: `<native>${devices.join('')}</native>` };
  }
  if (format === 'xml') {
    const [first] = diff;
    const data = (first ? maskXml(writeChanges(diff), rootNodeOf(first.schema)) : '') + xml;
    return {
      json: { 'result-xml': { 'local-node': { data } } },
      xml: `<result-xml><local-node><data>${data}</data></local-node></result-xml>`,
    };
  }
  const data = [...writeBraces(diff), ...braces, ''].join('\n');
  return {
    json: { cli: { 'local-node': { data } } },
    xml: `<cli><local-node>${textElement('data', data)}</local-node></cli>`,
  };
}
