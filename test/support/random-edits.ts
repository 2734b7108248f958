import fc from 'fast-check';
import { editAt } from '../../src/data/edit/edit.js';
import { keepsOrder } from '../../src/data/tree/tree.js';
import { descendantsOf, isTyped, lineageOf } from '../../src/yang/nodes.js';

/** Property tests are repeatable. `SEED=n RUNS=10 npm test` tries other inputs, and ten times as many. */
export const runs = (count) => ({
  seed: Number(process.env.SEED ?? 20_220_888),
  numRuns: count * Number(process.env.RUNS ?? 1),
});

/** Single edits anywhere in a schema. `valuesOf` gives the canonical values that a terminal node may take. */
export function arbitraryEdit(schema, valuesOf) {
  const valueOf = (node) => fc.constantFrom(...valuesOf(node));
  const keysOf = (node) =>
    fc.tuple(...(node.kind === 'list' ? node.keys : node.kind === 'leaf-list' ? [node] : []).map(valueOf));
  const editsOf = (node) => {
    const anchored = fc.record({ where: fc.constantFrom('before', 'after'), anchor: keysOf(node) });
    return fc
      .record({
        path: fc.tuple(...lineageOf(node).map((schema) => keysOf(schema).map((keys) => ({ schema, keys })))),
        operation: fc.constantFrom('merge', 'merge', 'merge', 'replace', 'remove', 'remove'),
        content: isTyped(node) || node.kind === 'anydata' ? valueOf(node) : fc.constant([]),
        insert: keepsOrder(node)
          ? fc.oneof(fc.constantFrom(undefined, { where: 'first' }), anchored)
          : fc.constant(undefined),
      })
      .map(({ path, operation, content, insert }) => {
        const edit = editAt(path, operation, content);
        let last = edit;
        while (last.schema !== node) last = last.content.at(-1);
        last.insert = insert;
        // A counterexample is printed, and an edit leads to the whole schema.
        const text = `${operation} ${path.map((step) => step.schema.name + step.keys.map((key) => `[${key}]`).join('')).join('/')} ${content} ${JSON.stringify(insert) ?? ''}`;
        return Object.assign(edit, { [fc.toStringMethod]: () => text });
      });
  };
  return fc.oneof(
    ...descendantsOf(schema.root)
      .filter((node) => node.config && !node.isKey)
      .map(editsOf),
  );
}
