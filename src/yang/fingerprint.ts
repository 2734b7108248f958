import { createHash } from 'node:crypto';
import { getOrCreate } from '../common/collections.js';
import { isShipped } from './source/standard.js';
import type { Schema } from './schema.js';
import type { Module } from './source/module.js';

const fingerprints = new WeakMap<Schema, string>();

/**
 * A digest of all that decides which configurations are valid: the text of the modules, which are implemented, and
 * their features. The bundled modules of the protocol are left out, since they change with the transaction mode.
 */
export function fingerprintOfSchema(schema: Schema): string {
  return getOrCreate(fingerprints, schema, () => {
    const withConfig = new Set(
      schema.root.content.children.flatMap(({ config, module }) => (config ? module : [])),
    );
    const counts = (module: Module): boolean =>
      withConfig.has(module) || !module.units.every(({ root }) => isShipped(root));
    const digests = schema.modules.all.filter(counts).map((module) => {
      const hash = createHash('sha256').update(
        JSON.stringify([module.implemented, schema.features.enabledIn(module)]),
      );
      for (const { text } of module.units) hash.update(text);
      return hash.digest('base64');
    });
    return createHash('sha256').update(digests.sort().join()).digest('base64');
  });
}
