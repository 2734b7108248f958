import { formatResourcePath } from '../data/encoding/resource-path.js';
import { textElement } from '../xml/writer.js';
import type { InstancePath } from '../yang/instance-path.js';

/** What a commit does to one device of an NSO. */
export interface Changes {
  readonly removed: readonly InstancePath[];
  /** The device's `<config>` element, with what is merged after the removals. */
  readonly config: string;
}

/** `device` is the path from the patched resource to the device's entry. */
export function patchEdits(device: string, { removed, config }: Changes): string[] {
  const target = (path: InstancePath): string =>
    textElement('target', `${device}/config${formatResourcePath(path)}`);
  return [
    ...removed.map((path) => `<operation>remove</operation>${target(path)}`),
    `<operation>merge</operation>${target([])}<value>${config}</value>`,
  ];
}

/** The body of a YANG Patch request (RFC 8072). */
export function yangPatch(edits: readonly string[]): { type: string; text: string } {
  const content = edits.map((edit, index) => `<edit><edit-id>${index + 1}</edit-id>${edit}</edit>`).join('');
  return {
    type: 'application/yang-patch+xml',
    text: `<yang-patch xmlns="urn:ietf:params:xml:ns:yang:ietf-yang-patch"><patch-id>vts-sim</patch-id>${content}</yang-patch>`,
  };
}
