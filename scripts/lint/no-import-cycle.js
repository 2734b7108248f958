import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import ts from 'typescript';

const importsByFile = new Map();

/** The source files that a file imports, statically, dynamically or for their types alone. */
function importsOf(file) {
  if (!importsByFile.has(file)) {
    const files = ts
      .preProcessFile(readFileSync(file, 'utf8'))
      .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
      .flatMap(({ fileName }) =>
        ['.ts', '.tsx'].map((end) => resolve(dirname(file), fileName.replace(/\.js$/, end))),
      );
    importsByFile.set(file, files.filter(existsSync));
  }
  return importsByFile.get(file);
}

/** The shortest chain of imports that leads from a file back to it. */
function cycleThrough(start) {
  const chains = new Map([[start, [start]]]);
  for (const [file, chain] of chains) {
    for (const next of importsOf(file)) {
      if (next === start) return [...chain, start];
      if (!chains.has(next)) chains.set(next, [...chain, next]);
    }
  }
  return undefined;
}

/** The usual plugins skip imports of types, which tangle a design just as much. */
export const noImportCycle = {
  create: (context) => ({
    Program(node) {
      const cycle = cycleThrough(context.filename);
      if (cycle) {
        context.report({ node, message: `Import cycle: ${cycle.map((file) => basename(file)).join(' > ')}` });
      }
    },
  }),
};
